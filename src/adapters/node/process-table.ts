// Lists the live processes of a Unix system. Any of them may end at any moment, so every question about one may fail.
import { attempt } from './attempt.js';

export interface LiveProcess {
  readonly pid: number;
  readonly parent: number;
  /** Text that holds its variables, as far as the system shows them. */
  environment(): string;
}

// Both match a process's id, its state and its parent's id. The name in brackets may hold anything, so it is greedy.
const PROC_ROW = /^(\d+) \(.*\) (\S) (\d+)/s;
const PS_ROW = /^\s*(\d+)\s+(\S)\S*\s+(\d+)/;
const ZOMBIE = 'Z';

const PS_OPTIONS = { encoding: 'latin1', maxBuffer: Infinity } as const;

export async function listProcesses(): Promise<LiveProcess[]> {
  if (process.platform === 'linux') return readProc();
  const { execFile } = process.getBuiltinModule('node:child_process');
  return new Promise((resolve) => execFile('ps', psArguments(), PS_OPTIONS, (_error, rows) => resolve(parsePs(rows))));
}

/** For a host that is exiting. */
export function listProcessesNow(): LiveProcess[] {
  if (process.platform === 'linux') return readProc();
  return parsePs(
    process.getBuiltinModule('node:child_process').spawnSync('ps', psArguments(), PS_OPTIONS).stdout ?? '',
  );
}

function readProc(): LiveProcess[] {
  const fs = process.getBuiltinModule('node:fs');
  const read = (pid: string, file: string): string =>
    attempt(() => fs.readFileSync(`/proc/${pid}/${file}`, 'latin1')) ?? '';

  const pids = (attempt(() => fs.readdirSync('/proc')) ?? []).filter((name) => /^\d+$/.test(name));
  return pids.flatMap((pid) => parseRow(PROC_ROW, read(pid, 'stat'), () => read(pid, 'environ')));
}

function psArguments(): string[] {
  const withEnvironment = process.platform === 'darwin' ? ['-E', '-ww', '-o', 'command='] : [];
  return ['-A', '-o', 'pid=', '-o', 'state=', '-o', 'ppid=', ...withEnvironment];
}

function parsePs(rows: string): LiveProcess[] {
  return rows.split('\n').flatMap((row) => parseRow(PS_ROW, row, () => row));
}

function parseRow(pattern: RegExp, row: string, environment: () => string): LiveProcess[] {
  const [, pid, state, parent] = pattern.exec(row) ?? [];
  if (pid === undefined || state === ZOMBIE) return [];
  return [{ pid: Number(pid), parent: Number(parent), environment }];
}
