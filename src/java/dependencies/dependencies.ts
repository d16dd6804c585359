import { guardSettings, type SettingRules } from '../../checks/settings-guard.js';
import { show } from '../../errors/describe.js';
import { SlipwayError } from '../../errors/slipway-error.js';
import { didYouMean } from '../../errors/suggest.js';
import { idOf } from '../../maven/coordinates.js';
import type { Project } from '../../project/project.js';
import { declare, parseExactModule, parseExclusion, type Declared, type Dependency } from './declarations.js';

const RULES: SettingRules<Dependencies> = {
  owner: 'java.dependencies',
  unknown: 'fail at once',
  guesses: {
    compile: 'implementation(…)',
    runtime: 'runtimeOnly(…)',
    testCompile: 'testImplementation(…)',
    platforms: 'platform(…)',
    forced: 'force(…)',
    excludes: 'exclude(…)',
    exclusions: 'exclude(…)',
  },
};

/**
 * What a project needs, by configuration. Where several versions of a module are asked for, the highest wins.
 *
 * @example
 * ```ts
 * java.dependencies
 *   .implementation('com.google.guava:guava:31.1-jre', otherProject, project.files('libs/a.jar'))
 *   .runtimeOnly({ module: 'org.example:driver:[2.0,3.0)', exclude: ['commons-logging'] });
 * ```
 */
export class Dependencies {
  /** If this file exists, every classpath must match it. The task `lockDependencies` writes it. */
  lockFile = 'dependencies.lock.json';

  readonly #declared: Declared = {
    configurations: new Map([['api', []]]),
    platforms: [],
    forced: new Map(),
    exclusions: [],
  };
  readonly #project: Project;

  /** @internal */
  constructor(project: Project) {
    this.#project = project;
    guardSettings(this, Dependencies, RULES);
  }

  /** @internal */
  get declared(): Declared {
    return this.#declared;
  }

  /** Adds dependencies that are part of the project's interface: its users also compile against them. */
  api(...dependencies: Dependency[]): this {
    return this.add('api', ...dependencies);
  }

  /** Adds dependencies for compiling and running. Those who use the project get them at run time only. */
  implementation(...dependencies: Dependency[]): this {
    return this.add('implementation', ...dependencies);
  }

  /** Adds dependencies for compiling alone. */
  compileOnly(...dependencies: Dependency[]): this {
    return this.add('compileOnly', ...dependencies);
  }

  /** Adds dependencies for running alone. */
  runtimeOnly(...dependencies: Dependency[]): this {
    return this.add('runtimeOnly', ...dependencies);
  }

  /** Adds annotation processors. Those that are merely on the compile classpath do not run. */
  annotationProcessor(...dependencies: Dependency[]): this {
    return this.add('annotationProcessor', ...dependencies);
  }

  /** Adds dependencies for compiling and running the tests. */
  testImplementation(...dependencies: Dependency[]): this {
    return this.add('testImplementation', ...dependencies);
  }

  /** Adds dependencies for compiling the tests alone. */
  testCompileOnly(...dependencies: Dependency[]): this {
    return this.add('testCompileOnly', ...dependencies);
  }

  /** Adds dependencies for running the tests alone. */
  testRuntimeOnly(...dependencies: Dependency[]): this {
    return this.add('testRuntimeOnly', ...dependencies);
  }

  /** Adds annotation processors for the tests. */
  testAnnotationProcessor(...dependencies: Dependency[]): this {
    return this.add('testAnnotationProcessor', ...dependencies);
  }

  /** Adds dependencies to a configuration of a source set of your own, such as `'integrationTestImplementation'`. */
  add(configuration: string, ...dependencies: Dependency[]): this {
    const { configurations } = this.#declared;
    const declarations = configurations.get(configuration);
    if (!declarations) {
      const problem = `Project '${this.#project.path}' has no configuration ${show(configuration)}.`;
      throw new SlipwayError('INVALID_SETTING', problem + didYouMean(String(configuration), configurations.keys()));
    }

    const setting = `A dependency in ${configuration}`;
    declarations.push(...dependencies.map((dependency) => declare(this.#project, setting, dependency)));
    return this;
  }

  /** Imports BOMs. A module that one of them manages needs no version, and gets at least the BOM's. */
  platform(...coordinates: string[]): this {
    this.#declared.platforms.push(...coordinates.map((text) => parseExactModule('A platform', text)));
    return this;
  }

  /** Sets the version of modules on every classpath of this project, whatever is asked for. It adds no module. */
  force(...coordinates: string[]): this {
    const modules = coordinates.map((text) => parseExactModule('A forced module', text));
    for (const module of modules) this.#declared.forced.set(idOf(module), module.version);
    return this;
  }

  /** Leaves modules off every classpath of this project. Each pattern is `'group:name'`, `'group'` or `'*:name'`. */
  exclude(...patterns: string[]): this {
    this.#declared.exclusions.push(...patterns.map((pattern) => parseExclusion('An exclusion', pattern)));
    return this;
  }
}
