import { spawnSync, type SpawnSyncReturns } from 'node:child_process';
import { chmodSync, mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import type { ScriptGenerator } from 'slipway';
import { locate } from './programs.js';

export const SHELLS = ['dash', 'bash', 'busybox', 'mksh', 'ksh', 'zsh', 'yash'];

/** What a launched stand-in reported. `args` is undefined if it never started. */
export interface Launched {
  status: number | null;
  /** What was printed before the stand-in started. */
  stdout: string;
  stderr: string;
  program: string | undefined;
  args: string[] | undefined;
}

export function generate<T extends object>(generator: ScriptGenerator<T>, details: T) {
  const pieces: string[] = [];
  generator.generateScript(details, { write: (piece) => pieces.push(piece) });
  return pieces.join('');
}

export function writeProgram(path: string, text: string) {
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, text);
  chmodSync(path, 0o755);
  return path;
}

/** Writes a stand-in for `java` or `node` that prints its own path and its arguments, and exits with EXIT_CODE. */
export function writeStandIn(path: string) {
  return writeProgram(path, `#!/bin/sh\nprintf '%s\\0' STARTED "$0" "$@"\nexit "\${EXIT_CODE:-0}"\n`);
}

/** Reads what a stand-in printed. */
export function reportOf({ status, stdout, stderr }: SpawnSyncReturns<string>): Launched {
  const [before, report] = stdout.split(/STARTED\0(.*)\0/s);
  const [program, ...args] = report?.split('\0') ?? [];
  return { status, stdout: before!, stderr, program, args: report === undefined ? undefined : args };
}

/** Runs a script under a shell, with only the given variables beside a PATH and a UTF-8 locale. */
export function runScript(
  shell: string,
  script: string,
  { args = [], env = {}, cwd }: { args?: string[]; env?: Record<string, string>; cwd?: string } = {},
) {
  const options = {
    cwd,
    encoding: 'utf8',
    maxBuffer: 2 ** 26,
    env: { PATH: '/usr/bin:/bin', LC_ALL: 'C.UTF-8', ...env },
  } as const;
  return reportOf(spawnSync(locate(shell)!, [...(shell === 'busybox' ? ['sh'] : []), script, ...args], options));
}

/** Makes `dir/jdk` a JAVA_HOME with a stand-in, and returns it. */
export function standInJdk(dir: string) {
  writeStandIn(join(dir, 'jdk/bin/java'));
  return join(dir, 'jdk');
}
