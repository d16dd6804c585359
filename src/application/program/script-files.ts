// Runs an application's generators. What they give is a task's input, so any change that shows in a script reruns it, and no other.
import { checkChoice, dropPromise, invalidSetting, isList } from '../../checks/values.js';
import { SlipwayError } from '../../errors/slipway-error.js';
import { EXECUTABLE_MODE, FILE_MODE } from '../../copy/copy-entry.js';
import { below, checkedFilePath, checkedPath } from '../../copy/entry-paths.js';
import type { FileContext } from '../../files/file-context.js';
import type { StartScriptDetails } from '../../scripts/details.js';
import { checkFilePath, type ScriptPlatform } from '../../scripts/dialect.js';
import { withDefaults } from '../../scripts/launch.js';
import type { ScriptGenerator } from '../../scripts/script-generator.js';
import { WINDOWS } from '../../scripts/windows-dialect.js';
import { encodeClasspathJar } from '../jvm/long-classpath.js';
import type { StartScriptsSpec } from './start-scripts-spec.js';
import { readTemplate, withTemplate } from './template-file.js';

/** A file to generate for one launcher. */
export interface PlannedScript<T extends StartScriptDetails> {
  readonly path: string;
  readonly mode: number;
  /** The index of the launcher. */
  readonly launcher: number;
  /** Whose details the generator is given. */
  readonly platform: ScriptPlatform;
  readonly generator: ScriptGenerator<T>;
  /** Whether it is the platform's start script, and not a further file. */
  readonly isStartScript: boolean;
}

/** A generated file, as plain data. A jar is known by its manifest, so that nothing is zipped just to find that nothing changed. */
export type ScriptFile = { readonly path: string; readonly mode: number } & (
  { readonly text: string } | { readonly manifest: string }
);

/** Changes details that a platform's command line has no room for, and gives the file that they then need. */
export type Shortener<T> = (details: T, platform: ScriptPlatform) => { details: T; file?: ScriptFile };

export function scriptPath(
  { launchDir }: { launchDir: string },
  applicationName: string,
  platform: ScriptPlatform,
): string {
  return below(
    checkedPath('startScripts.launchDir', launchDir),
    platform === 'unix' ? applicationName : `${applicationName}.bat`,
  );
}

export function planScripts<T extends StartScriptDetails>(
  spec: StartScriptsSpec<T>,
  launcherNames: readonly string[],
): PlannedScript<T>[] {
  if (!isList(spec.platforms)) {
    throw invalidSetting('startScripts.platforms', "a list, such as ['unix']", spec.platforms);
  }
  const platforms = [...new Set(spec.platforms)].map((platform) =>
    checkChoice('Each of startScripts.platforms', platform, ['unix', 'windows'] as const),
  );
  const planned = launcherNames.flatMap((name, launcher): PlannedScript<T>[] => [
    ...platforms.map((platform) => ({
      path: scriptPath(spec, name, platform),
      mode: EXECUTABLE_MODE,
      launcher,
      platform,
      generator: spec[`${platform}StartScriptGenerator`],
      isStartScript: true,
    })),
    ...spec.furtherGenerators.flatMap(({ path, generator, mode = FILE_MODE }) => {
      if (typeof path !== 'function' && launcher > 0) return [];
      const checked = checkedFilePath(
        'The path given to addGenerator()',
        typeof path === 'function' ? path(name) : path,
      );
      return { path: checked, mode, launcher, platform: 'unix' as const, generator, isStartScript: false };
    }),
  ]);
  const twice = planned.find(({ path }, index) => planned.findIndex((other) => other.path === path) < index);
  if (twice) {
    throw new SlipwayError(
      'DUPLICATE_ENTRY',
      `Two generated scripts go to '${twice.path}'. Give each launcher its own applicationName, and each further generator its own path.`,
    );
  }
  return planned;
}

export async function generateScripts<T extends StartScriptDetails>(
  spec: StartScriptsSpec<T>,
  launchers: readonly T[],
  shorten: Shortener<T>,
  context: FileContext,
): Promise<ScriptFile[]> {
  const files = new Map<string, ScriptFile>();
  for (const { path, mode, launcher, platform, generator, isStartScript } of planScripts(
    spec,
    launchers.map(({ applicationName }) => applicationName),
  )) {
    if (platform === 'windows') checkFilePath(WINDOWS, path);
    const given = launchers[launcher]!;
    const { details, file } = shorten(
      withDefaults({ ...given, scriptRelPath: scriptPath(spec, given.applicationName, platform) }),
      platform,
    );
    if (file) files.set(file.path, file);
    const template = isStartScript ? await readTemplate(spec, platform, context) : undefined;
    files.set(path, {
      path,
      mode,
      text: withTemplate(generator, template, () => generateText(generator, details, path)),
    });
  }
  return [...files.values()];
}

export async function contentOf(file: ScriptFile, context: FileContext): Promise<Uint8Array> {
  return 'text' in file ? Buffer.from(file.text) : encodeClasspathJar(file.manifest, context);
}

function generateText<T extends StartScriptDetails>(generator: ScriptGenerator<T>, details: T, path: string): string {
  let text = '';
  const write = (piece: string): void => {
    if (typeof piece !== 'string') throw invalidSetting(`What the generator of '${path}' writes`, 'a string', piece);
    text += piece;
  };
  const result: unknown = generator.generateScript(details, { write });
  if (dropPromise(result)) {
    throw new SlipwayError(
      'INVALID_SETTING',
      `The generator of '${path}' returned a promise, but generateScript must write the whole script before it returns.`,
    );
  }
  if (text === '' && typeof result === 'string' && result !== '') {
    throw new SlipwayError(
      'INVALID_SETTING',
      `The generator of '${path}' returned its text, but generateScript must pass it to destination.write().`,
    );
  }
  return text;
}
