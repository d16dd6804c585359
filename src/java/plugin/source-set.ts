import { join } from 'node:path';
import { sourcesOf } from '../../application/program/named-files.js';
import { Sync } from '../../builtins/files/sync.js';
import { guardSettings, type SettingRules } from '../../checks/settings-guard.js';
import type { FileCollection, FileSource } from '../../files/file-collection.js';
import { JavaCompile } from '../compile/java-compile.js';
import { classpathFiles } from '../dependencies/classpath.js';
import type { JavaProject } from '../dependencies/java-project.js';
import { configurationsOf, defineClasspaths, nameInSet, taskName, type Classpaths } from './source-set-names.js';

const RULES: SettingRules<SourceSet> = {
  owner: (set) => `Source set '${set.name}'`,
  unknown: 'fail at once',
  refused: {
    output: 'output.from(…)',
    compileClasspath: 'compileClasspath.from(…)',
    runtimeClasspath: 'runtimeClasspath.from(…)',
    runtimeDependencies: 'dependencies.runtimeOnly(…)',
  },
  guesses: { java: 'javaDirs', srcDir: 'javaDirs', srcDirs: 'javaDirs', resources: 'resourceDirs' },
};

/**
 * Sources and resources that are compiled together. A set named `it` has the tasks `compileItJava`,
 * `processItResources` and `itClasses`, and the configurations `itImplementation`, `itCompileOnly`, `itRuntimeOnly`
 * and `itAnnotationProcessor`.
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

  /** The set that this one extends, then the one that that extends, and so on. */
  readonly #bases: readonly SourceSet[];
  readonly #classpaths: Classpaths;
  readonly #javaSources: FileCollection;

  /** @internal */
  constructor(java: JavaProject, name: string, base: SourceSet | undefined) {
    const { project, declared } = java;
    this.name = name;
    this.javaDirs = [`src/${name}/java`];
    this.resourceDirs = [`src/${name}/resources`];
    this.#javaSources = project.files(() => this.foldersIn('javaDirs')).matching({ include: ['**/*.java'] });
    this.#bases = base ? [base, ...base.#bases] : [];

    for (const configuration of configurationsOf(name)) declared.configurations.set(configuration, []);
    const baseNames = this.#bases.map((set) => set.name);
    this.#classpaths = defineClasspaths(name, baseNames);

    const baseOutputs = this.#bases.map((set) => set.output);
    this.compileClasspath = project.files(baseOutputs, classpathFiles(java, this.#classpaths.compile));
    this.runtimeDependencies = classpathFiles(java, this.#classpaths.runtime);
    this.output = this.#registerTasks(java);
    this.runtimeClasspath = project.files(this.output, baseOutputs, this.runtimeDependencies);
    guardSettings(this, SourceSet, RULES);
  }

  /** @internal */
  get classpaths(): Classpaths {
    return this.#classpaths;
  }

  /** @internal */
  get javaSources(): FileCollection {
    return this.#javaSources;
  }

  /** The folders that a setting names at present. One that is no source is refused under its name. @internal */
  foldersIn(setting: 'javaDirs' | 'resourceDirs'): FileCollection[] {
    const subject = `Each of ${setting} of source set '${this.name}'`;
    return [this[setting]].flat().flatMap((folder) => sourcesOf({ [subject]: folder }));
  }

  /** Gives the folders that the tasks fill. */
  #registerTasks(java: JavaProject): FileCollection {
    const { project } = java;
    const { name } = this;
    const inBuildDir = (folder: string): string => join(project.buildDir, folder, name);

    const compile = project.tasks.register(taskName('compile', name, 'java'), JavaCompile, (task) => {
      task.description = `Compiles the ${name} Java sources.`;
      task.source.from(this.#javaSources);
      task.classpath.from(this.compileClasspath);
      task.processorPath.from(classpathFiles(java, this.#classpaths.processors));
      task.destinationDir = () => inBuildDir('classes/java');
      task.generatedSourcesDir = () => inBuildDir('generated/sources/annotationProcessor/java');
    });
    const resources = project.tasks.register(taskName('process', name, 'resources'), Sync, (task) => {
      task.description = `Copies the ${name} resources.`;
      task.from(() => this.foldersIn('resourceDirs')).into(() => inBuildDir('resources'));
    });
    const classes = project.tasks.register(nameInSet(name, 'classes'), (task) => {
      task.group = 'build';
      task.description = `Builds the ${name} classes and resources.`;
      task.dependsOn(compile, resources);
    });

    const folders = project.files(
      () => compile.get().destinationPath,
      () => resources.get().destinationDir,
    );
    return folders.builtBy(classes, compile, resources);
  }
}
