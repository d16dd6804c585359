import { join, resolve } from 'node:path';
import { writeAtomically } from '../../files/atomic-write.js';
import { perStage } from '../../tasks/per-run.js';
import { refusal, whyLinked } from '../../incremental/ownership/removal-guards.js';
import { pathSetting } from '../../tasks/task-settings.js';
import { guardSettings, type SettingRules } from '../../checks/settings-guard.js';
import { FileCollection } from '../../files/file-collection.js';
import type { Lazy } from '../../files/lazy.js';
import { childPath, displayPath } from '../../files/paths.js';
import { walk } from '../../files/walk.js';
import { recordedOwnership } from '../../incremental/recorded-ownership.js';
import type { StartScriptDetails } from '../../scripts/details.js';
import type { ScriptPlatform } from '../../scripts/dialect.js';
import type { ScriptGenerator } from '../../scripts/script-generator.js';
import type { StartScriptGenerator } from '../../scripts/start-script-generator.js';
import type { TaskContext } from '../../tasks/task-context.js';
import { Task } from '../../tasks/task.js';
import { GRADLE_NAMES } from '../distribution/distribution-spec.js';
import type { ProgramDistributionSpec } from './program-spec.js';
import { contentOf } from './script-files.js';
import { scriptPath } from './script-plan.js';

/** The settings that Gradle's task has itself, and where the application has them. */
const RULES: SettingRules<object> = {
  refused: inApplication({
    ...GRADLE_NAMES,
    ...within('', ['applicationName', 'mainClass', 'mainModule', 'defaultJvmOpts', 'entryFile', 'defaultNodeOpts']),
    ...within('startScripts.', ['launchDir', 'platforms', 'optsEnvironmentVar', 'exitEnvironmentVar']),
    ...within('startScripts.', ['unixTemplateFile', 'windowsTemplateFile']),
    classpath: 'classpath.from(…)',
  }),
  guesses: inApplication({
    ...within('', ['appNameSystemProperty', 'executableJar', 'bundledRuntime', 'launchers', 'packageDir']),
    ...within('', ['defaultArgs', 'defaultEnvironment']),
    modularity: 'mainModule',
    modulePath: 'mainModule',
  }),
};

function within(part: string, names: readonly string[]): Record<string, string> {
  return Object.fromEntries(names.map((name) => [name, part + name]));
}

function inApplication(places: Readonly<Record<string, string>>): Record<string, string> {
  return Object.fromEntries(Object.entries(places).map(([name, place]) => [name, `the task's application.${place}`]));
}

/**
 * What the tasks that write start scripts share. The generators are called in every run, and the task is up to date
 * while they give the same text.
 */
export abstract class StartScriptsTask<T extends StartScriptDetails> extends Task {
  /** The application whose scripts to write. */
  abstract application: ProgramDistributionSpec<T>;

  #outputDir: Lazy<string> | undefined;

  readonly #files = perStage(async (context) => {
    await this.application.readSettingsFromFiles?.(context);
    this.application.check();
    return this.application.scriptFiles(context);
  });

  /** Creates the task, with its inputs and outputs declared. */
  constructor(name: string) {
    super(name);
    const templates = new FileCollection(() => [
      this.application.startScripts.unixTemplateFile ?? [],
      this.application.startScripts.windowsTemplateFile ?? [],
    ]);
    // The scripts hold the names of the jars, not their content, so those are dependencies and no inputs.
    const dependencies = new FileCollection().builtBy(() => this.application.scriptSources());
    this.inputs.contents(templates, dependencies);
    this.inputs.property('scripts', async (context) => {
      const files = await this.#files.forInputs(context);
      return files.map(({ path, mode, text }) => ({ path, mode, text }));
    });
    this.outputs.builtIn('directory', () => this.outputDir);
    guardSettings(this, StartScriptsTask, RULES);
  }

  /**
   * The folder to write to, laid out like the application's home. By default it is `build/scripts` for a task named
   * `startScripts`, else `build/scripts-<task name>`, from which the task first removes what it wrote before. From a
   * folder of your choice nothing is removed.
   */
  get outputDir(): string {
    const defaultName = this.name === 'startScripts' ? 'scripts' : `scripts-${this.name}`;
    return pathSetting(this, 'outputDir', this.#outputDir ?? join(this.project?.buildDir ?? 'build', defaultName));
  }

  /** A relative path starts at the project's folder. */
  set outputDir(path: Lazy<string>) {
    this.#outputDir = path;
  }

  /** The path of the application's Unix script, for a `doLast` that edits it. */
  get unixScript(): string {
    return this.#scriptFor('unix');
  }

  /** The path of the application's batch file, for a `doLast` that edits it. */
  get windowsScript(): string {
    return this.#scriptFor('windows');
  }

  /** The absolute paths of all that the task may write. @internal */
  get plannedFiles(): string[] {
    const dir = resolve(this.project!.dir, this.outputDir);
    return Array.from(this.application.scriptModes().keys(), (path) => childPath(dir, path));
  }

  /** The application's {@link StartScriptsSpec.unixStartScriptGenerator}. */
  get unixStartScriptGenerator(): StartScriptGenerator<T> {
    return this.application.startScripts.unixStartScriptGenerator;
  }

  /** Takes any object with a `generateScript` method. */
  set unixStartScriptGenerator(generator: ScriptGenerator<T>) {
    this.application.startScripts.unixStartScriptGenerator = generator;
  }

  /** The application's {@link StartScriptsSpec.windowsStartScriptGenerator}. */
  get windowsStartScriptGenerator(): StartScriptGenerator<T> {
    return this.application.startScripts.windowsStartScriptGenerator;
  }

  /** Takes any object with a `generateScript` method. */
  set windowsStartScriptGenerator(generator: ScriptGenerator<T>) {
    this.application.startScripts.windowsStartScriptGenerator = generator;
  }

  /** Writes the scripts. */
  protected override async action(context: TaskContext): Promise<void> {
    const dir = resolve(context.dir, this.outputDir);
    const files = await this.#files.forAction(context);
    if (this.#outputDir === undefined) await removeOwnFiles(dir, context);
    for (const file of files) {
      await writeAtomically(context.fs, childPath(dir, file.path), await contentOf(file, context), { mode: file.mode });
    }
  }

  #scriptFor(platform: ScriptPlatform): string {
    return childPath(this.outputDir, scriptPath(this.application.startScripts, this.application, platform));
  }
}

/** The folder may also hold the scripts of another task, or what a compiler has made of a folder named `scripts`. */
async function removeOwnFiles(dir: string, context: TaskContext): Promise<void> {
  const { fs, signal } = context;
  const reason = await whyLinked(context, dir, { enter: true });
  if (reason) throw refusal(context, 'empty', dir, reason);

  const { ownership, workspace } = await recordedOwnership(context, context.task);
  for (const { file, stat } of (await walk(fs, dir, { followSymlinks: false, signal })).toReversed()) {
    const isOwn = ownership.hasMade(displayPath(workspace.dir, file));
    const isInUse = stat.type === 'directory' && (await fs.readdir(file)).length > 0;
    if (isOwn && !isInUse) await fs.remove(file);
  }
}
