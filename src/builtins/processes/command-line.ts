// From what a user calls a program to what is started.
import { basename, resolve } from 'node:path';
import { invalidSetting } from '../../checks/values.js';
import type { FileContext } from '../../files/file-context.js';
import { binFolders, findLocalProgram } from './local-programs.js';
import type { ProcessOptions } from './run-process.js';

/** Its variables are set on top of the task's. */
export type CommandLine = Pick<ProcessOptions, 'command' | 'args' | 'shell' | 'environment' | 'localFolders'>;

interface ProgramSettings {
  readonly executable: string;
  readonly shell: boolean;
  readonly preferLocal: boolean;
  /** It is asked only for `preferLocal`, since it may call a function of the user's. */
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
    return { kind: 'path', command: resolve(context.dir, executable), localFolders };
  }
  const local = await findLocalProgram(context, executable, localFolders ?? []);
  return { kind: local === undefined ? 'name' : 'local', command: local ?? executable, localFolders };
}

/** `argsSetting` is how a message names the arguments. */
export function commandLineOf(
  { environment }: FileContext,
  { kind, command, localFolders }: Program,
  args: readonly string[],
  argsSetting: string,
): CommandLine {
  const isWindows = environment.platform === 'win32';
  const isBatchFile = isWindows && kind === 'local' && /\.cmd$/i.test(command);
  if (kind !== 'line' && !isBatchFile) return { command, args, localFolders };

  const start = isBatchFile ? quoteForCmd('The path of a .cmd file', command) : command.trimEnd();
  const setting = `With a shell on Windows, each of ${argsSetting}`;
  const quoted = args.map((arg) => (isWindows ? quoteForCmd(setting, arg) : quoteForSh(arg)));
  return { command: [start, ...quoted].join(' '), args: [], shell: true, localFolders };
}

export function quoteForCmd(setting: string, arg: string): string {
  // cmd.exe has no way to hide these within quotes.
  if (/["%\r\n]/.test(arg)) throw invalidSetting(setting, 'free of ", % and line ends', arg);
  // Backslashes at the end are doubled, or the last would escape the closing quote.
  return `"${arg.replace(/\\+$/, '$&$&')}"`;
}

function quoteForSh(arg: string): string {
  return `'${arg.replaceAll("'", `'\\''`)}'`;
}
