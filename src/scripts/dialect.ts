import { show } from '../errors/describe.js';
import { SlipwayError } from '../errors/slipway-error.js';
import type { EscapeHandler } from './escape-handler.js';
import type { LaunchOption } from './launch-argument.js';

/** A family of operating systems that has a start script of its own. */
export type ScriptPlatform = 'unix' | 'windows';

/** Turns options into words of one script. */
export interface WordWriter {
  word(option: LaunchOption, handler: Pick<EscapeHandler, 'escape'>): string;
  /** The lines that have to run before the words so far are used. */
  setup(): string[];
}

/** All that differs between a shell script and a batch file. */
export interface Dialect {
  readonly platform: ScriptPlatform;
  readonly template: string;
  readonly separator: string;
  readonly listSeparator: string;
  /** Matches what the platform's file names cannot hold. */
  readonly forbiddenInPath?: RegExp;
  /** Matches what cannot stand in a comment. */
  readonly forbiddenInComment: RegExp;
  newEscapeHandler(): EscapeHandler;
  newWordWriter(): WordWriter;
  /** Checks the rendered text, and gives it its line ends. */
  finish(script: string): string;
}

/** Throws for a path that no file can have on the dialect's platform. */
export function checkFilePath({ platform, forbiddenInPath }: Dialect, path: string): void {
  if (forbiddenInPath?.test(path)) throw unsupportedValue(platform, path, 'no file can have that name there');
}

/** The error for a value that one platform's script cannot carry. */
export function unsupportedValue(platform: ScriptPlatform, value: string, reason: string): SlipwayError {
  const [name, other] = platform === 'unix' ? ['Unix', 'windows'] : ['Windows', 'unix'];
  const shown = show(value.length > 300 ? `${value.slice(0, 300)}…` : value);
  return new SlipwayError(
    'UNSUPPORTED_SCRIPT_VALUE',
    `The ${name} start script cannot carry ${shown}: ${reason}. Change it, or leave that script out with startScripts.platforms = ['${other}'].`,
  );
}
