import { checkChoice, checkOptions, invalidSetting } from '../../checks/values.js';
import { guardSettings, type SettingRules } from '../../checks/settings-guard.js';
import { completeContext } from '../../files/complete-context.js';
import type { DependencyGraph } from '../../maven/resolution/graph.js';
import { insightReport, treeReport } from '../../maven/resolution/reports.js';
import type { Project } from '../../project/project.js';
import type { TaskProvider } from '../../tasks/task-provider.js';
import { classpathGraph } from '../dependencies/classpath.js';
import { Dependencies } from '../dependencies/dependencies.js';
import type { JavaProject } from '../dependencies/java-project.js';
import { Repositories } from '../dependencies/repositories.js';
import { checkTargetMachine, type TargetMachine } from '../dependencies/target-machine.js';
import type { FatJar } from '../jars/fat-jar.js';
import type { Jar } from '../jars/jar.js';
import { Publishing } from '../publishing/publishing.js';
import { projectPath } from '../tools/project-path.js';
import { registerFatJar, registerMainJar, registerSourcesJar } from './jar-tasks.js';
import { SourceSets } from './source-sets.js';

/** What a dependency report is about. */
export interface DependencyReportOptions {
  /** The classpath, such as `'testCompileClasspath'`; by default `'runtimeClasspath'`. */
  readonly classpath?: string;
  /** Cancels the downloads that the report needs. */
  readonly signal?: AbortSignal;
}

const RULES: SettingRules<JavaExtension> = {
  owner: 'The Java plugin',
  unknown: 'fail at once',
  refused: {
    sourceCompatibility: 'release',
    targetCompatibility: 'release',
    toolchain: 'javaHome',
    repositories: 'repositories.maven(…)',
    dependencies: 'dependencies.implementation(…)',
    sourceSets: 'sourceSets.create(…)',
    publishing: 'publishing.maven(…)',
  },
  guesses: {
    target: 'release',
    version: 'release, or project.version',
    languageVersion: 'release',
    jdk: 'javaHome',
    group: 'project.group',
    mainClass: 'project.apply(applicationPlugin).mainClass',
    srcDirs: 'sourceSets.main.javaDirs',
  },
  parts: ({ repositories, dependencies, publishing }) => ({ repositories, dependencies, publishing }),
};

/** The settings of a Java project, as {@link javaPlugin} gives them. */
export class JavaExtension {
  /** The Java release to compile for, such as 17; by default that of the JDK. */
  release: number | undefined;
  /** The encoding of the sources. */
  encoding = 'UTF-8';
  /** The JDK that compiles and tests; by default that of `JAVA_HOME`, else the one on the `PATH`. */
  javaHome: string | undefined;
  /** The machine whose native libraries modules should bring; by default the one that builds. */
  targetMachine: TargetMachine | undefined;
  /** Where modules come from. */
  readonly repositories: Repositories;
  /** What the project needs. */
  readonly dependencies: Dependencies;
  /** Where the sources are, and the classpaths that belong to them. */
  readonly sourceSets: SourceSets;
  /** Where the project is published. */
  readonly publishing: Publishing;

  readonly #model: JavaProject;
  readonly #jar: TaskProvider<Jar>;
  #sourcesJar: TaskProvider<Jar> | undefined;
  #fatJar: TaskProvider<FatJar> | undefined;

  /** @internal */
  constructor(project: Project, peer: JavaProject['peer']) {
    this.repositories = new Repositories(project);
    this.dependencies = new Dependencies(project);
    this.publishing = new Publishing(project);
    this.#jar = registerMainJar(project);
    this.#model = {
      project,
      peer,
      repositories: this.repositories,
      declared: this.dependencies.declared,
      jar: project.files(() => this.#jar.get().archiveFile).builtBy(this.#jar),
      lockFile: () => projectPath(project, 'dependencies.lockFile', this.dependencies.lockFile),
      javaHome: () => this.javaHome && projectPath(project, 'javaHome', this.javaHome),
      release: () => this.release,
      targetMachine: () => checkTargetMachine(this.targetMachine),
      moduleId: () => project.group && `${project.group}:${this.publishing.artifactId ?? project.name}`,
      coordinates: () => this.publishing.coordinates,
    };
    this.sourceSets = new SourceSets(this.#model);
    this.#jar.configure((jar) => jar.from(this.sourceSets.main.output));
    guardSettings(this, JavaExtension, RULES);
  }

  /** @internal */
  get model(): JavaProject {
    return this.#model;
  }

  /** The jars that `publish` uploads, by classifier. @internal */
  get publishedJars(): Map<string, TaskProvider<Jar>> {
    const jars = new Map([['', this.#jar]]);
    if (this.#sourcesJar) jars.set('sources', this.#sourcesJar);
    return jars;
  }

  /** Adds the task `sourcesJar`, whose jar of the main sources is assembled and published with the other. */
  withSourcesJar(): TaskProvider<Jar> {
    this.#sourcesJar ??= registerSourcesJar(this.#model.project, this.sourceSets.main);
    return this.#sourcesJar;
  }

  /**
   * Adds the task `fatJar` to `assemble`. It merges the jar and its runtime dependencies into
   * `<name>-<version>-all.jar`, with the jar's manifest attributes and the application's main class.
   */
  withFatJar(): TaskProvider<FatJar> {
    const { project, jar } = this.#model;
    this.#fatJar ??= registerFatJar(project, [jar, this.sourceSets.main.runtimeDependencies]);
    return this.#fatJar;
  }

  /** Draws what is on a classpath, and who brings it. It reads POMs, but no jars. */
  async dependencyTree(options: DependencyReportOptions = {}): Promise<string> {
    return treeReport(await this.#graphFor('dependencyTree', options));
  }

  /** Tells why a module, given as `'group:name'` or by its name alone, is on a classpath, and why in that version. */
  async dependencyInsight(module: string, options: DependencyReportOptions = {}): Promise<string> {
    return insightReport(await this.#graphFor('dependencyInsight', options), String(module));
  }

  #graphFor(method: string, options: DependencyReportOptions): Promise<DependencyGraph> {
    checkOptions(method, options, ['classpath', 'signal']);
    const byName = new Map(this.sourceSets.classpaths.map((definition) => [definition.name, definition]));
    const name = checkChoice(`The classpath of ${method}`, options.classpath ?? 'runtimeClasspath', [...byName.keys()]);

    const { signal } = options;
    if (signal !== undefined && typeof signal?.throwIfAborted !== 'function') {
      throw invalidSetting(`The signal of ${method}`, 'an AbortSignal', signal);
    }

    const { adapters, dir } = this.#model.project;
    const context = completeContext({ ...adapters, dir, signal });
    return classpathGraph(context, this.#model, byName.get(name)!);
  }
}
