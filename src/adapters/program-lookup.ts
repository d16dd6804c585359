// Finds a program as the system would. Node leaves that to libuv, which on Windows knows only .com and .exe files.
// cross-spawn does not serve: it reads the disk behind the adapters' back, and changes the host's working folder.
import { basename, resolve } from 'node:path';
import { invalidSetting } from '../checks/values.js';
import { show } from '../errors/describe.js';
import { SlipwayError } from '../errors/slipway-error.js';
import type { Adapters } from './adapters.js';
import type { Environment } from './environment.js';
import type { ProcessRequest } from './processes.js';

type System = Pick<Adapters, 'fs' | 'environment'>;

/** PATHEXT also lists scripts, which only a shell can hand to their interpreters. */
const STARTABLE = ['.com', '.exe', '.bat', '.cmd'];
const BATCH_FILE = /\.(bat|cmd)$/i;
/** `\\server\share` or `\\?\UNC\server\share`, but not `\\?\C:\`. */
const UNC_PATH = /^[\\/]{2}(?![?.][\\/][a-z]:)/i;

/** The file that runs for a path. On Windows, `tools/gen` may be `tools/gen.exe`. */
export async function programAt({ fs, environment }: System, path: string): Promise<string | undefined> {
  for (const extension of extensionsFor(path, environment)) {
    const file = path + extension;
    if ((await fs.stat(file).catch(() => undefined))?.type === 'file') return file;
  }
  return undefined;
}

export async function programAmong(
  system: System,
  name: string,
  folders: readonly string[],
): Promise<string | undefined> {
  for (const folder of folders) {
    const file = await programAt(system, resolve(folder, name));
    if (file !== undefined) return file;
  }
  return undefined;
}

/** Whether a name is looked for in the working folder before the PATH. */
export function searchesWorkingFolder({ environment: { platform, variables } }: System): boolean {
  return platform === 'win32' && valueOf(variables, 'NODEFAULTCURRENTDIRECTORYINEXEPATH') === undefined;
}

/** The request in a form that the system can start: a batch file becomes a line for cmd.exe. */
export async function startable(system: System, given: ProcessRequest): Promise<ProcessRequest> {
  if (system.environment.platform !== 'win32') return given;

  const batchFile = given.shell ? undefined : await batchFileOf(system, given);
  const request = batchFile === undefined ? given : throughCmd(batchFile, given);
  if (request.shell && UNC_PATH.test(request.cwd)) {
    throw new SlipwayError(
      'PROCESS_FAILED',
      `Cannot start ${show(given.command)} in ${show(request.cwd)}: it needs the shell, and cmd.exe would leave a ` +
        'UNC folder for the Windows folder. Map the share to a drive letter.',
    );
  }
  return request;
}

export function quoteForCmd(setting: string, arg: string): string {
  // cmd.exe has no way to hide these within quotes.
  if (/["%\r\n]/.test(arg)) throw invalidSetting(setting, 'free of ", % and line ends', arg);
  // Backslashes at the end are doubled, or the last would escape the closing quote.
  return `"${arg.replace(/\\+$/, '$&$&')}"`;
}

async function batchFileOf(system: System, { command, cwd, env }: ProcessRequest): Promise<string | undefined> {
  const listed = (valueOf(env, 'PATH') ?? '').match(/("[^"]*"|[^;])+/g) ?? [];
  const folders = listed.map((folder) => resolve(cwd, folder.replaceAll('"', '')));
  const file = basename(command) === command ? await programAmong(system, command, folders) : command;
  return file !== undefined && BATCH_FILE.test(file) && (await system.fs.stat(file)) ? file : undefined;
}

function throughCmd(batchFile: string, request: ProcessRequest): ProcessRequest {
  const setting = `Since cmd.exe reads them, each argument of ${basename(batchFile)}`;
  const args = request.args.map((arg) => quoteForCmd(setting, arg));
  const command = [quoteForCmd('The path of a batch file', batchFile), ...args].join(' ');
  return { ...request, command, args: [], shell: true };
}

function extensionsFor(path: string, { platform, variables }: Environment): string[] {
  if (platform !== 'win32') return [''];
  const listed = valueOf(variables, 'PATHEXT')?.toLowerCase().split(';') ?? STARTABLE;
  const added = listed.filter((extension) => STARTABLE.includes(extension));
  return STARTABLE.some((extension) => path.toLowerCase().endsWith(extension)) ? ['', ...added] : added;
}

/** Windows ignores the case of names. */
function valueOf(variables: Environment['variables'], upperCase: string): string | undefined {
  return Object.entries(variables).find(([name, value]) => value && name.toUpperCase() === upperCase)?.[1];
}
