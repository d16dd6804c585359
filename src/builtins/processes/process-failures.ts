// Says why a program did not start, or how it ended.
import { basename } from 'node:path';
import type { ProcessRequest, ProcessResult } from '../../adapters/processes.js';
import { programAmong } from '../../adapters/program-lookup.js';
import { codeOf, messageOf, show } from '../../errors/describe.js';
import { SlipwayError } from '../../errors/slipway-error.js';
import type { FileContext } from '../../files/file-context.js';
import { binFolders, localProgramsIn } from './local-programs.js';

export interface Attempt extends Pick<ProcessRequest, 'command' | 'shell' | 'cwd'> {
  readonly prefersLocal: boolean;
}

interface Ending extends ProcessResult {
  readonly clause: string | undefined;
  readonly lastLines: readonly string[];
}

/** The codes with which a program fails to start. */
const START_ERRORS: readonly unknown[] = ['ENOENT', 'ENOTDIR', 'EACCES', 'E2BIG', 'ENAMETOOLONG', 'EINVAL', 'ENOEXEC'];

/** How /bin/sh and cmd.exe say that they did not find a command. */
const NOT_FOUND_BY_SHELL: readonly unknown[] = [127, 9009];

export function isStartError(error: unknown): boolean {
  return START_ERRORS.includes(codeOf(error));
}

export function programName({ command, shell }: Pick<ProcessRequest, 'command' | 'shell'>): string {
  return shell ? command : basename(command);
}

export function lastOutputIn(lines: readonly string[]): string {
  return lines.length > 0 ? ` Its last output:\n${lines.join('\n')}` : '';
}

export async function exitFailure(context: FileContext, attempt: Attempt, ending: Ending): Promise<SlipwayError> {
  const { exitCode, signal = 'a signal', clause, lastLines } = ending;
  const how = exitCode === undefined ? `was ended by ${signal}` : `ended with exit code ${exitCode}`;
  const sentence = [show(programName(attempt)), how, clause].filter(Boolean).join(' ');
  const advice = NOT_FOUND_BY_SHELL.includes(exitCode) ? await adviceOnShellLine(context, attempt) : '';
  return new SlipwayError('PROCESS_FAILED', `${sentence}.${advice}${lastOutputIn(lastLines)}`);
}

async function adviceOnShellLine(
  context: FileContext,
  { command, shell, cwd, prefersLocal }: Attempt,
): Promise<string> {
  if (!shell || prefersLocal) return '';
  const [name] = (await localProgramsIn(context, command, binFolders(context, cwd))).keys();
  return name === undefined ? '' : ` To find ${show(name)} in node_modules/.bin, set preferLocal to true.`;
}

/** The system has one code for a missing program, interpreter and working folder, so this looks at which it is. */
export async function startFailure(context: FileContext, attempt: Attempt, cause: unknown): Promise<SlipwayError> {
  const { command, cwd } = attempt;
  const failure = (code: string, reason: string): SlipwayError =>
    new SlipwayError(code, `Cannot start ${show(command)}: ${reason}.`, { cause });

  if ((await context.fs.stat(cwd))?.type !== 'directory') {
    return failure('PROCESS_FAILED', `its working folder ${show(cwd)} does not exist`);
  }
  switch (codeOf(cause)) {
    case 'ENOENT':
    case 'ENOTDIR':
      return failure('PROGRAM_NOT_FOUND', await whyNotFound(context, attempt));
    case 'EACCES':
      return failure('PROCESS_FAILED', 'it is not executable');
    case 'E2BIG':
    case 'ENAMETOOLONG':
      return failure('PROCESS_FAILED', 'its arguments and environment are too long');
    default:
      return failure('PROCESS_FAILED', messageOf(cause));
  }
}

async function whyNotFound(context: FileContext, { command, cwd, prefersLocal }: Attempt): Promise<string> {
  if (basename(command) !== command) {
    const exists = await context.fs.stat(command);
    if (!exists) return 'it does not exist';
    if (context.environment.platform === 'win32') return 'Windows starts only .com, .exe, .bat and .cmd files';
    return 'the interpreter in its first line does not exist, or that line ends in CRLF';
  }
  if (command.includes(' ')) return 'it is not on the PATH. Give arguments in args, not in the name of the program';
  if (prefersLocal) return 'it is not in node_modules/.bin, and not on the PATH. Install its package';
  const isInstalled = await programAmong(context, command, binFolders(context, cwd));
  return `it is not on the PATH${isInstalled ? '. To find it in node_modules/.bin, set preferLocal to true' : ''}`;
}
