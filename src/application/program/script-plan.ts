// Which files an application's generators write, and where. It follows from the settings alone.
import { checkChoice, invalidSetting, isList } from '../../checks/values.js';
import { EXECUTABLE_MODE, FILE_MODE } from '../../copy/copy-entry.js';
import { below, checkedFilePath, checkedPath } from '../../copy/entry-paths.js';
import { SlipwayError } from '../../errors/slipway-error.js';
import type { StartScriptDetails } from '../../scripts/details.js';
import type { ScriptPlatform } from '../../scripts/dialect.js';
import type { ScriptGenerator } from '../../scripts/script-generator.js';
import type { StartScriptsSpec } from './start-scripts-spec.js';

interface Named {
  readonly applicationName: string;
}

/** A file to generate for one launcher, which is known by its settings or by its details. */
export interface PlannedScript<T extends StartScriptDetails, L extends Named> {
  readonly path: string;
  readonly mode: number;
  readonly launcher: L;
  /** Whose details the generator is given. */
  readonly platform: ScriptPlatform;
  readonly generator: ScriptGenerator<T>;
  /** Whether it is the platform's start script, and not a further file. */
  readonly isStartScript: boolean;
}

/** The path of a launcher's start script within the home. */
export function scriptPath({ launchDir }: { launchDir: string }, launcher: Named, platform: ScriptPlatform): string {
  const name = platform === 'unix' ? launcher.applicationName : `${launcher.applicationName}.bat`;
  return below(checkedPath('startScripts.launchDir', launchDir), name);
}

export function planScripts<T extends StartScriptDetails, L extends Named>(
  spec: StartScriptsSpec<T>,
  launchers: readonly L[],
): PlannedScript<T, L>[] {
  const planned = launchers.flatMap((launcher, index) => [
    ...startScriptsOf(spec, launcher),
    ...furtherFilesOf(spec, launcher, { isFirst: index === 0 }),
  ]);
  checkDistinct(planned.map(({ path }) => path));
  return planned;
}

function startScriptsOf<T extends StartScriptDetails, L extends Named>(
  spec: StartScriptsSpec<T>,
  launcher: L,
): PlannedScript<T, L>[] {
  return checkPlatforms(spec.platforms).map((platform) => ({
    path: scriptPath(spec, launcher, platform),
    mode: EXECUTABLE_MODE,
    launcher,
    platform,
    generator: spec[`${platform}StartScriptGenerator`],
    isStartScript: true,
  }));
}

/** A generator with a fixed path writes for the first launcher only. */
function furtherFilesOf<T extends StartScriptDetails, L extends Named>(
  spec: StartScriptsSpec<T>,
  launcher: L,
  { isFirst }: { isFirst: boolean },
): PlannedScript<T, L>[] {
  const generators = spec.furtherGenerators.filter(({ path }) => isFirst || typeof path === 'function');
  return generators.map(({ path: pathOrFunction, generator, mode = FILE_MODE }) => {
    const given = typeof pathOrFunction === 'function' ? pathOrFunction(launcher.applicationName) : pathOrFunction;
    const path = checkedFilePath('The path given to addGenerator()', given);
    return { path, mode, launcher, platform: 'unix', generator, isStartScript: false };
  });
}

function checkPlatforms(platforms: readonly ScriptPlatform[]): ScriptPlatform[] {
  if (!isList(platforms)) throw invalidSetting('startScripts.platforms', "a list, such as ['unix']", platforms);
  for (const platform of platforms) checkChoice('Each of startScripts.platforms', platform, ['unix', 'windows']);
  return [...new Set(platforms)];
}

function checkDistinct(paths: readonly string[]): void {
  const repeated = paths.find((path, index) => paths.indexOf(path) < index);
  if (repeated === undefined) return;
  throw new SlipwayError(
    'DUPLICATE_ENTRY',
    `Two generated scripts go to '${repeated}'. ` +
      'Give each launcher its own applicationName, and each further generator its own path.',
  );
}
