// From what a user calls a program to what is started.
import { basename, resolve } from 'node:path';
import { programAmong, programAt, quoteForCmd, searchesWorkingFolder } from '../../adapters/program-lookup.js';
import type { FileContext } from '../../files/file-context.js';
import { binFolders } from './local-programs.js';
import type { ProcessOptions } from './run-process.js';

/** Its variables are set on top of the task's. */
export type CommandLine = Pick<ProcessOptions, 'command' | 'args' | 'shell' | 'environment' | 'localFolders'>;

interface ProgramSettings {
  readonly executable: string;
  readonly shell: boolean;
  readonly preferLocal: boolean;
  /** It is asked only if needed, since it may call a function of the user's. */
  readonly cwd: () => string;
}

export interface Program extends Pick<ProcessOptions, 'command' | 'localFolders'> {
  /** A `'name'` is left to the PATH, and a `'line'` to the shell. The other two are absolute paths. */
  readonly kind: 'name' | 'line' | 'path' | 'local';
}

export async function findProgram(context: FileContext, settings: ProgramSettings): Promise<Program> {
  const { executable, shell, preferLocal, cwd } = settings;
  const localFolders = preferLocal ? binFolders(context, cwd()) : undefined;
  if (shell) return { kind: 'line', command: executable, localFolders };
  if (basename(executable) !== executable) {
    const path = resolve(context.dir, executable);
    return { kind: 'path', command: (await programAt(context, path)) ?? path, localFolders };
  }
  const local = await programAmong(context, executable, localFolders ?? []);
  if (local !== undefined) return { kind: 'local', command: local, localFolders };

  const nearby = searchesWorkingFolder(context) ? await programAt(context, resolve(cwd(), executable)) : undefined;
  return { kind: nearby === undefined ? 'name' : 'path', command: nearby ?? executable, localFolders };
}

/** `argsSetting` is how a message names the arguments. */
export function commandLineOf(
  { environment }: FileContext,
  { kind, command, localFolders }: Program,
  args: readonly string[],
  argsSetting: string,
): CommandLine {
  if (kind !== 'line') return { command, args, localFolders };

  const setting = `With a shell on Windows, each of ${argsSetting}`;
  const quoted = args.map((arg) => (environment.platform === 'win32' ? quoteForCmd(setting, arg) : quoteForSh(arg)));
  return { command: [command.trimEnd(), ...quoted].join(' '), args: [], shell: true, localFolders };
}

function quoteForSh(arg: string): string {
  return `'${arg.replaceAll("'", `'\\''`)}'`;
}
