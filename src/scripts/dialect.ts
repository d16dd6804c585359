import { show } from '../errors/describe.js';
import { SlipwayError } from '../errors/slipway-error.js';
import type { EscapeHandler } from './escape-handler.js';
import type { LaunchOption } from './launch-argument.js';

/** A family of operating systems that has a start script of its own. */
export type ScriptPlatform = 'unix' | 'windows';

/** The part of an escape handler that a script's words need. */
export type Escaper = Pick<EscapeHandler, 'escape'>;

/** Turns options into words of one script. */
export interface WordWriter {
  word(option: LaunchOption, escaper: Escaper): string;
  /** The same for a word of variables alone. If they are all empty at launch, it is no word at all. */
  wordUnlessEmpty(option: LaunchOption, escaper: Escaper): string;
  /** The lines that have to run before the words so far are used. */
  setup(): string[];
}

/** All that differs between a shell script and a batch file. */
export interface Dialect {
  readonly platform: ScriptPlatform;
  readonly separator: string;
  readonly listSeparator: string;
  /** Matches what the platform's file names cannot hold. */
  readonly forbiddenInPath?: RegExp;
  /** Matches what cannot stand in a comment. */
  readonly forbiddenInComment: RegExp;
  defaultTemplate(): string;
  newEscapeHandler(): EscapeHandler;
  newWordWriter(): WordWriter;
  /** The lines that set a variable for the program, unless the caller has set it. */
  defaultVariable(name: string, value: LaunchOption): string[];
  /** Checks the rendered text, and gives it its line ends. */
  finish(script: string): string;
}

const LONGEST_SHOWN = 300;

/** How a message names a platform. */
export function nameOfPlatform(platform: ScriptPlatform): string {
  return platform === 'unix' ? 'Unix' : 'Windows';
}

/** Throws for a path that no file can have on the dialect's platform. */
export function checkFilePath({ platform, forbiddenInPath }: Dialect, path: string): void {
  if (forbiddenInPath?.test(path)) throw unsupportedValue(platform, path, 'no file can have that name there');
}

/** The error for a value that one platform's script cannot carry. */
export function unsupportedValue(platform: ScriptPlatform, value: string, reason: string): SlipwayError {
  const other = platform === 'unix' ? 'windows' : 'unix';
  const shown = show(value.length > LONGEST_SHOWN ? `${value.slice(0, LONGEST_SHOWN)}…` : value);
  return new SlipwayError(
    'UNSUPPORTED_SCRIPT_VALUE',
    `The ${nameOfPlatform(platform)} start script cannot carry ${shown}: ${reason}. ` +
      `Change it, or leave that script out with startScripts.platforms = ['${other}'].`,
  );
}
