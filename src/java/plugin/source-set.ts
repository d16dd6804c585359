import { join } from 'node:path';
import { checkOptions, invalidSetting } from '../../checks/values.js';
import { show } from '../../errors/describe.js';
import { refuseAssignments } from '../../checks/settings-guards.js';
import { SlipwayError } from '../../errors/slipway-error.js';
import type { FileCollection, FileSource } from '../../files/file-collection.js';
import { Sync } from '../../builtins/files/sync.js';
import { camelCase } from '../../tasks/names.js';
import type { ClasspathDefinition, JavaProject } from '../dependencies/classpath-plan.js';
import { classpathFiles } from '../dependencies/classpath.js';
import { JavaCompile } from '../compile/java-compile.js';

/**
 * Sources and resources that are compiled together. A set named `it` has the tasks `compileItJava`, `processItResources` and
 * `itClasses`, and the configurations `itImplementation`, `itCompileOnly`, `itRuntimeOnly` and `itAnnotationProcessor`.
 */
export class SourceSet {
  /** The name, such as `'main'`. */
  readonly name: string;
  /** The folders of Java sources, or tasks that generate them; by default `src/<name>/java`. */
  javaDirs: FileSource[];
  /** The folders of resources, or tasks that generate them; by default `src/<name>/resources`. */
  resourceDirs: FileSource[];
  /** The folders of compiled classes and processed resources. */
  readonly output: FileCollection;
  /** What the sources compile against. */
  readonly compileClasspath: FileCollection;
  /** The output, and all that it needs to run. */
  readonly runtimeClasspath: FileCollection;
  /** The jars of the modules, projects and files on the runtime classpath: all of it but the output of source sets. */
  readonly runtimeDependencies: FileCollection;

  /** @internal */
  readonly classpaths: readonly ClasspathDefinition[];
  /** @internal */
  readonly javaSources: FileCollection;
  /** This set, then the one that it extends, and so on. */
  readonly #lineage: readonly SourceSet[];

  /** @internal */
  constructor(java: JavaProject, name: string, base: SourceSet | undefined) {
    const { project, dependencies } = java;
    this.name = name;
    this.javaDirs = [`src/${name}/java`];
    this.resourceDirs = [`src/${name}/resources`];
    this.javaSources = project.files(() => this.javaDirs).matching({ include: ['**/*.java'] });
    this.#lineage = [this, ...(base ? base.#lineage : [])];
    for (const kind of ['Implementation', 'CompileOnly', 'RuntimeOnly', 'AnnotationProcessor']) {
      dependencies.configurations.set(this.#named('', kind), []);
    }

    const inherited = (kind: string): string[] => this.#lineage.map((set) => set.#named('', kind));
    const shared = this.#lineage.flatMap((set) => [
      ...(set.name === 'main' ? ['api'] : []),
      set.#named('', 'Implementation'),
    ]);
    const compile = {
      name: this.#named('', 'CompileClasspath'),
      usage: 'compile',
      configurations: [this.#named('', 'CompileOnly'), ...shared],
    } as const;
    const runtime = {
      name: this.#named('', 'RuntimeClasspath'),
      usage: 'runtime',
      configurations: [...shared, ...inherited('RuntimeOnly')],
      runsTests: name !== 'main',
    } as const;
    const processors = {
      name: this.#named('', 'AnnotationProcessor'),
      usage: 'runtime',
      configurations: [this.#named('', 'AnnotationProcessor')],
    } as const;
    this.classpaths = [compile, runtime, processors];

    const baseOutputs = this.#lineage.slice(1).map((set) => set.output);
    this.compileClasspath = project.files(baseOutputs, classpathFiles(java, compile));
    this.runtimeDependencies = classpathFiles(java, runtime);
    this.output = this.#registerTasks(java, classpathFiles(java, processors));
    this.runtimeClasspath = project.files(this.output, baseOutputs, this.runtimeDependencies);
    refuseAssignments(this, {
      output: 'output.from(…)',
      compileClasspath: 'compileClasspath.from(…)',
      runtimeClasspath: 'runtimeClasspath.from(…)',
      runtimeDependencies: 'dependencies.runtimeOnly(…)',
    });
    Object.preventExtensions(this);
  }

  #registerTasks({ project }: JavaProject, processorPath: FileCollection): FileCollection {
    const { tasks } = project;
    const inBuild =
      (...folder: string[]) =>
      (): string =>
        join(project.buildDir, ...folder, this.name);
    const compile = tasks.register(this.#named('compile', 'Java'), JavaCompile, (task) => {
      task.description = `Compiles the ${this.name} Java sources.`;
      task.source.from(this.javaSources);
      task.classpath.from(this.compileClasspath);
      task.processorPath.from(processorPath);
      task.destinationDir = inBuild('classes', 'java');
      task.generatedSourcesDir = inBuild('generated', 'sources', 'annotationProcessor', 'java');
    });
    const resources = tasks.register(this.#named('process', 'Resources'), Sync, (task) => {
      task.description = `Copies the ${this.name} resources.`;
      task.from(() => this.resourceDirs).into(inBuild('resources'));
    });
    const classes = tasks.register(this.#named('', 'Classes'), (task) => {
      task.group = 'build';
      task.description = `Builds the ${this.name} classes and resources.`;
      task.dependsOn(compile, resources);
    });
    return project
      .files(
        () => compile.get().classesDir,
        () => resources.get().destinationDir,
      )
      .builtBy(classes, compile, resources);
  }

  /** `compileJava` and `classes` for the main set; `compileTestJava` and `testClasses` for another. */
  #named(verb: string, noun: string): string {
    return camelCase([verb, this.name === 'main' ? '' : this.name, noun[0]!.toLowerCase() + noun.slice(1)]);
  }
}

/** The source sets of a project. */
export class SourceSets {
  /** The production code, which goes into the jar. */
  readonly main: SourceSet;
  /** The tests. It extends `main`. */
  readonly test: SourceSet;

  readonly #all: SourceSet[] = [];
  readonly #java: JavaProject;

  /** @internal */
  constructor(java: JavaProject) {
    this.#java = java;
    this.main = this.create('main');
    this.test = this.create('test', { extends: this.main });
  }

  /** @internal */
  get classpaths(): ClasspathDefinition[] {
    return this.#all.flatMap((set) => set.classpaths);
  }

  /** Adds a source set. If it extends another, it sees that one's output and has its implementation and runtime dependencies. */
  create(name: string, options: { extends?: SourceSet } = {}): SourceSet {
    checkOptions('sourceSets.create', options, ['extends']);
    if (typeof name !== 'string' || !/^[a-z][\w-]*$/.test(name)) {
      throw invalidSetting('The name of a source set', "like 'integrationTest'", name);
    }
    if (this.#all.some((set) => set.name === name)) {
      throw new SlipwayError(
        'INVALID_SETTING',
        `Project '${this.#java.project.path}' already has a source set named ${show(name)}.`,
      );
    }
    if (options.extends !== undefined && !this.#all.includes(options.extends)) {
      throw invalidSetting(`extends of source set '${name}'`, 'a source set of the same project', options.extends);
    }
    const set = new SourceSet(this.#java, name, options.extends);
    this.#all.push(set);
    return set;
  }
}
