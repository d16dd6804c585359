import { checkOptions, invalidSetting } from '../../checks/values.js';
import { guardSettings, type SettingRules } from '../../checks/settings-guard.js';
import { checkMode } from '../../copy/settings.js';
import type { FileSource } from '../../files/file-collection.js';
import type { StartScriptDetails } from '../../scripts/details.js';
import type { ScriptPlatform } from '../../scripts/dialect.js';
import type { ScriptGenerator } from '../../scripts/script-generator.js';
import type { StartScriptGenerator } from '../../scripts/start-script-generator.js';

/** A generator beside the two for Unix and Windows. */
interface FurtherGenerator<T extends StartScriptDetails> {
  readonly path: string | ((applicationName: string) => string);
  readonly generator: ScriptGenerator<T>;
  readonly mode: number | undefined;
}

const RULES: SettingRules<object> = {
  owner: 'startScripts',
  unknown: 'fail on use',
  guesses: { executableDir: 'launchDir' },
};

/** Where an application's start scripts go, and what writes them. */
export class StartScriptsSpec<T extends StartScriptDetails> {
  /** The folder of the scripts, within the home; `''` is the home itself. */
  launchDir = 'bin';
  /** The platforms that get a script. */
  platforms: readonly ScriptPlatform[] = ['unix', 'windows'];
  /** The variable for the user's options. By default `my-tool` and `myTool` give `MY_TOOL_OPTS`. */
  optsEnvironmentVar: string | undefined;
  /**
   * If this variable is set, a batch file ends its `cmd.exe` with the exit code.
   * By default `my-tool` gives `MY_TOOL_EXIT_CONSOLE`.
   */
  exitEnvironmentVar: string | undefined;
  /** A file to use in place of the Unix generator's `template`. */
  unixTemplateFile: FileSource | undefined;
  /** A file to use in place of the Windows generator's `template`. */
  windowsTemplateFile: FileSource | undefined;

  /** @internal */
  readonly furtherGenerators: FurtherGenerator<T>[] = [];
  readonly #generators: Record<ScriptPlatform, ScriptGenerator<T>>;

  /** @internal */
  constructor(unix: ScriptGenerator<T>, windows: ScriptGenerator<T>) {
    this.#generators = { unix, windows };
    guardSettings(this, StartScriptsSpec, RULES);
  }

  /** What writes the Unix script. Any generator can be assigned; it reads back with the type of the default one. */
  get unixStartScriptGenerator(): StartScriptGenerator<T> {
    return this.#generators.unix as StartScriptGenerator<T>;
  }

  /** Takes any object with a `generateScript` method. */
  set unixStartScriptGenerator(generator: ScriptGenerator<T>) {
    this.#generators.unix = checkGenerator('unixStartScriptGenerator', generator);
  }

  /** What writes the batch file. Any generator can be assigned; it reads back with the type of the default one. */
  get windowsStartScriptGenerator(): StartScriptGenerator<T> {
    return this.#generators.windows as StartScriptGenerator<T>;
  }

  /** Takes any object with a `generateScript` method. */
  set windowsStartScriptGenerator(generator: ScriptGenerator<T>) {
    this.#generators.windows = checkGenerator('windowsStartScriptGenerator', generator);
  }

  /**
   * Adds a generated file at `path` in the home. It is given the details of the Unix script. With a string, one file
   * is written, for the first launcher; with a function, one for each launcher. The default `mode` is `0o644`.
   *
   * @example
   * ```ts
   * app.startScripts.addGenerator((name) => `systemd/${name}.service`, systemdUnit);
   * ```
   */
  addGenerator(
    path: string | ((applicationName: string) => string),
    generator: ScriptGenerator<T>,
    options: { mode?: number } = {},
  ): this {
    checkOptions('addGenerator', options, ['mode']);
    this.furtherGenerators.push({
      path,
      generator: checkGenerator('The generator given to addGenerator()', generator),
      mode: checkMode('mode', options.mode),
    });
    return this;
  }
}

function checkGenerator<T extends StartScriptDetails>(
  setting: string,
  generator: ScriptGenerator<T>,
): ScriptGenerator<T> {
  if (typeof generator?.generateScript !== 'function') {
    throw invalidSetting(
      setting,
      'an object with a generateScript method (to leave a script out, set startScripts.platforms)',
      generator,
    );
  }
  return generator;
}
