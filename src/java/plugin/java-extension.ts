import { applicationPlugin } from '../../application/plugins/plugins.js';
import { checkChoice, checkOptions } from '../../checks/values.js';
import { refuseAssignments } from '../../checks/settings-guards.js';
import { completeContext } from '../../files/complete-context.js';
import type { DependencyGraph } from '../../maven/resolution/graph.js';
import { insightReport, treeReport } from '../../maven/resolution/reports.js';
import type { Project } from '../../project/project.js';
import type { TaskProvider } from '../../tasks/task-provider.js';
import type { JavaProject } from '../dependencies/classpath-plan.js';
import { classpathGraph } from '../dependencies/classpath.js';
import { Dependencies } from '../dependencies/dependencies.js';
import { FatJar } from '../jars/fat-jar.js';
import { Jar } from '../jars/jar.js';
import { Publishing } from '../publishing/publishing.js';
import { Repositories } from '../dependencies/repositories.js';
import { SourceSets } from './source-set.js';

/** What a dependency report is about. */
export interface DependencyReportOptions {
  /** The classpath, such as `'testCompileClasspath'`; by default `'runtimeClasspath'`. */
  readonly classpath?: string;
  /** Cancels the downloads that the report needs. */
  readonly signal?: AbortSignal;
}

/** The settings of a Java project, as {@link javaPlugin} gives them. */
export class JavaExtension {
  static {
    refuseAssignments(this.prototype, {
      sourceCompatibility: 'release',
      targetCompatibility: 'release',
      toolchain: 'javaHome',
    });
  }

  /** The Java release to compile for, such as 17; by default that of the JDK. */
  release: number | undefined;
  /** The encoding of the sources. */
  encoding = 'UTF-8';
  /** The JDK that compiles and tests; by default that of `JAVA_HOME`, else the one on the `PATH`. */
  javaHome: string | undefined;
  /** Where modules come from. */
  readonly repositories: Repositories;
  /** What the project needs. */
  readonly dependencies: Dependencies;
  /** Where the sources are, and the classpaths that belong to them. */
  readonly sourceSets: SourceSets;
  /** Where the project is published. */
  readonly publishing: Publishing;

  /** @internal */
  readonly model: JavaProject;
  /** The jars that `publish` uploads, by classifier. @internal */
  readonly published = new Map<string, TaskProvider<Jar>>();
  #fatJar: TaskProvider<FatJar> | undefined;

  /** @internal */
  constructor(project: Project, peer: JavaProject['peer']) {
    this.repositories = new Repositories(project);
    this.dependencies = new Dependencies(project);
    this.publishing = new Publishing(project);
    const jar = this.#registerJar(project, 'jar', '', 'Builds the jar of the main classes and resources.').configure(
      (task) => task.from(this.sourceSets.main.output),
    );
    const { repositories, dependencies, publishing } = this;
    this.model = {
      project,
      repositories,
      dependencies,
      publishing,
      peer,
      jar: project.files(() => jar.get().archiveFile).builtBy(jar),
      javaHome: () => this.javaHome && project.file(this.javaHome),
    };
    this.sourceSets = new SourceSets(this.model);
    refuseAssignments(this, {
      repositories: 'repositories.maven(…)',
      dependencies: 'dependencies.implementation(…)',
      sourceSets: 'sourceSets.create(…)',
      publishing: 'publishing.maven(…)',
    });
    // Here and in the parts above, a misspelt setting or one of Gradle's must throw, rather than change nothing.
    Object.preventExtensions(this);
  }

  /** Adds the task `sourcesJar`, whose jar of the main sources is assembled and published with the other. */
  withSourcesJar(): TaskProvider<Jar> {
    const { main } = this.sourceSets;
    return (
      this.published.get('sources') ??
      this.#registerJar(this.model.project, 'sourcesJar', 'sources', 'Builds the jar of the main sources.').configure(
        (task) => task.from(() => [main.javaDirs, main.resourceDirs]),
      )
    );
  }

  /**
   * Adds the task `fatJar` to `assemble`. It merges the jar and its runtime dependencies into `<name>-<version>-all.jar`,
   * with the jar's manifest attributes and the application's main class.
   */
  withFatJar(): TaskProvider<FatJar> {
    if (this.#fatJar) return this.#fatJar;
    const { project, jar } = this.model;
    this.#fatJar = project.tasks.register('fatJar', FatJar, (task) => {
      Object.assign(task, {
        group: 'build',
        description: 'Builds one jar of the project and all that it needs to run.',
        archiveClassifier: 'all',
      });
      task.classpath.from(jar, this.sourceSets.main.runtimeDependencies);
      task.baseJar = () => project.file(project.tasks.get('jar', Jar).archiveFile);
      task.inheritedAttributes = () => {
        const mainClass = project.findExtension(applicationPlugin)?.mainClass;
        return [
          ...(mainClass ? [['Main-Class', mainClass] as const] : []),
          ...project.tasks.get('jar', Jar).attributes(),
        ];
      };
    });
    project.tasks.named('assemble').configure((task) => task.dependsOn('fatJar'));
    return this.#fatJar;
  }

  /** Draws what is on a classpath, and who brings it. It reads POMs, but no jars. */
  async dependencyTree(options: DependencyReportOptions = {}): Promise<string> {
    return treeReport(await this.#graph('dependencyTree', options));
  }

  /** Tells why a module, given as `'group:name'` or by its name alone, is on a classpath, and why in that version. */
  async dependencyInsight(module: string, options: DependencyReportOptions = {}): Promise<string> {
    return insightReport(await this.#graph('dependencyInsight', options), String(module));
  }

  #graph(method: string, options: DependencyReportOptions): Promise<DependencyGraph> {
    checkOptions(method, options, ['classpath', 'signal']);
    const { classpaths } = this.sourceSets;
    const name = checkChoice(
      `The classpath of ${method}`,
      options.classpath ?? 'runtimeClasspath',
      classpaths.map((definition) => definition.name),
    );
    const { adapters, dir } = this.model.project;
    return classpathGraph(
      completeContext({ ...adapters, dir, signal: options.signal }),
      this.model,
      classpaths.find((definition) => definition.name === name)!,
    );
  }

  #registerJar({ tasks }: Project, name: string, archiveClassifier: string, description: string): TaskProvider<Jar> {
    const jar = tasks.register(
      name,
      Jar,
      (task) => void Object.assign(task, { group: 'build', description, archiveClassifier }),
    );
    tasks.named('assemble').configure((task) => task.dependsOn(jar));
    this.published.set(archiveClassifier, jar);
    return jar;
  }
}
