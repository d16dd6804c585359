// Runs an application's generators. What they give is a task's input, so any change that shows in a script reruns it,
// and no other.
import { slipsIn } from '../../checks/slips.js';
import { dropPromise, invalidSetting } from '../../checks/values.js';
import { SlipwayError } from '../../errors/slipway-error.js';
import type { FileContext } from '../../files/file-context.js';
import { warnOnce } from '../../files/warn-once.js';
import type { StartScriptDetails } from '../../scripts/details.js';
import { checkFilePath, type ScriptPlatform } from '../../scripts/dialect.js';
import { withDefaults } from '../../scripts/launch.js';
import type { ScriptGenerator } from '../../scripts/script-generator.js';
import { WINDOWS } from '../../scripts/windows-dialect.js';
import { planScripts, scriptPath } from './script-plan.js';
import type { StartScriptsSpec } from './start-scripts-spec.js';
import { readTemplate, withTemplate } from './template-file.js';

/** A generated file. It is known by its text, so that nothing is encoded just to find that nothing changed. */
export interface ScriptFile {
  readonly path: string;
  readonly mode: number;
  readonly text: string;
  /** Makes the content of a file that is more than its text. */
  readonly encode?: (text: string, context: FileContext) => Promise<Uint8Array>;
}

/** Changes details that a platform's command line has no room for, and gives the file that they then need. */
export type Shortener<T> = (
  details: T,
  platform: ScriptPlatform,
  unixScriptPath: string,
) => { details: T; companion?: ScriptFile };

/** What the scripts of an application start. */
export interface Launches<T> {
  readonly launchers: readonly T[];
  readonly shorten?: Shortener<T>;
}

export async function generateScripts<T extends StartScriptDetails>(
  spec: StartScriptsSpec<T>,
  { launchers, shorten = (details) => ({ details }) }: Launches<T>,
  context: FileContext,
): Promise<ScriptFile[]> {
  // By path, because a launcher's scripts can share a companion.
  const files = new Map<string, ScriptFile>();
  for (const { path, mode, launcher, platform, generator, isStartScript } of planScripts(spec, launchers)) {
    if (platform === 'windows') checkFilePath(WINDOWS, path);
    const complete = withDefaults({ ...launcher, scriptRelPath: scriptPath(spec, launcher, platform) });
    const { details, companion } = shorten(complete, platform, scriptPath(spec, launcher, 'unix'));
    if (companion) files.set(companion.path, companion);

    warnOnce(context, slipsIn(generator));
    const template = isStartScript ? await readTemplate(spec, platform, context) : undefined;
    const text = withTemplate(generator, template, () => generateText(generator, details, path));
    files.set(path, { path, mode, text });
  }
  return [...files.values()];
}

export async function contentOf({ text, encode }: ScriptFile, context: FileContext): Promise<Uint8Array> {
  return encode ? encode(text, context) : Buffer.from(text);
}

function generateText<T extends StartScriptDetails>(generator: ScriptGenerator<T>, details: T, path: string): string {
  let text = '';
  const write = (piece: string): void => {
    if (typeof piece !== 'string') throw invalidSetting(`What the generator of '${path}' writes`, 'a string', piece);
    text += piece;
  };
  const result: unknown = generator.generateScript(details, { write });

  const misuse = (returned: string, duty: string): SlipwayError =>
    new SlipwayError(
      'INVALID_SETTING',
      `The generator of '${path}' returned ${returned}, but generateScript must ${duty}.`,
    );
  if (dropPromise(result)) throw misuse('a promise', 'write the whole script before it returns');
  const returnedItsText = text === '' && typeof result === 'string' && result !== '';
  if (returnedItsText) throw misuse('its text', 'pass it to destination.write()');
  return text;
}
