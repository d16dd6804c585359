// Finds the test classes, and the framework that each is written for, without loading any.
import { readJar } from '../../jars/read-jar.js';
import type { JarContent } from '../../jars/zip-reader.js';
import { annotationsOn, type Annotation } from '../classes/annotations.js';
import { FLAGS, isAnonymousOrLocal, nestedClassesIn, readClassFile, type ClassFile } from '../classes/class-file.js';
import type { TestLaunch } from './test-launch.js';

export interface TestClass {
  /** The full name, with dots. */
  readonly name: string;
  readonly isJUnit4: boolean;
  /** Whether it is written for an engine of the JUnit Platform. */
  readonly isForPlatform: boolean;
  /** Whether it is named like a test, and has a supertype that is missing and may hold tests. */
  readonly mayBeTest: boolean;
  /** Those on the class and its methods, inherited ones included, as paths. */
  readonly annotations: readonly string[];
}

const JUNIT4_MARKS = ['org/junit/Test', 'org/junit/runner/RunWith', 'junit/framework/TestCase'];
const TESTABLE = 'org/junit/platform/commons/annotation/Testable';
const ENCLOSED_RUNNER = 'Lorg/junit/experimental/runners/Enclosed;';
const OF_THE_JDK = /^(javax?|jdk|sun|com\/sun|org\/(w3c|xml|ietf))\//;
const NAME_OF_A_TEST = /(Tests?|TestCase|IT|Spec)$/;

export async function findTestClasses(launch: TestLaunch): Promise<TestClass[]> {
  const inspector = new ClassInspector(launch.available);
  const methods = launch.methods.map((pattern) => new RegExp(pattern));
  const tests: TestClass[] = [];
  for (const path of await selectedClasses(launch)) {
    const test = await inspector.describe(path, methods);
    if (test) tests.push(test);
  }
  return tests;
}

async function selectedClasses({ context, roots, includes, excludes }: TestLaunch): Promise<Set<string>> {
  const included = includes.map((pattern) => new RegExp(pattern));
  const excluded = excludes.map((pattern) => new RegExp(pattern));
  const selected = new Set<string>();
  for (const root of roots) {
    const content = await readJar(context, root);
    for (const file of content.keys()) {
      const path = /^(.+)\.class$/.exec(file)?.[1];
      if (path === undefined || isAnonymousOrLocal(path)) continue;

      const matches = (pattern: RegExp): boolean => pattern.test(classNameOf(path));
      if (included.some(matches) && !excluded.some(matches)) selected.add(path);
    }
  }
  return selected;
}

function classNameOf(path: string): string {
  return path.replaceAll('/', '.');
}

/** A class goes by its path here, without the extension. */
class ClassInspector {
  readonly #classpath: JarContent;
  readonly #classes = new Map<string, ClassFile | undefined>();

  constructor(classpath: JarContent) {
    this.#classpath = classpath;
  }

  /** Gives nothing for a class that cannot be run, or that has none of the `methods` if there are any. */
  async describe(path: string, methods: readonly RegExp[]): Promise<TestClass | undefined> {
    const classFile = await this.#read(path);
    if (!classFile || classFile.flags & FLAGS.abstract) return undefined;

    const name = classNameOf(path);
    const ancestry = await this.#withAllReached([path], (type) => type.supertypes);
    const known = [...ancestry.values()].filter((type) => type !== undefined);
    const methodNames = known.flatMap((type) => type.methods.map((method) => `${name}.${method.name}`));
    const isSelected = methods.length === 0 || methodNames.some((method) => methods.some((it) => it.test(method)));
    if (!isSelected) return undefined;

    const annotations = known.flatMap(annotationsIn).map(({ type }) => type);
    const marks = [...annotations, ...ancestry.keys()];
    const isTestable = (await this.#withAllReached(annotations, metaAnnotationsOf)).has(TESTABLE);
    const lacksSupertype = [...ancestry].some(([type, found]) => !found && !OF_THE_JDK.test(type));
    return {
      name,
      annotations,
      isJUnit4: marks.some((mark) => JUNIT4_MARKS.includes(mark)) && (await this.#runsByItself(classFile)),
      isForPlatform: isTestable,
      mayBeTest: lacksSupertype && NAME_OF_A_TEST.test(path),
    };
  }

  /** An inner class needs an instance of its outer one, and the runner `Enclosed` runs the classes within its own. */
  async #runsByItself(classFile: ClassFile): Promise<boolean> {
    const nesting = nestedClassesIn(classFile).find(({ name }) => name === classFile.name);
    if (!nesting) return true;
    if (!(nesting.flags & FLAGS.static)) return false;

    const outer = await this.#read(nesting.outer);
    return !outer || !JSON.stringify(annotationsOn(outer, outer.pool)).includes(ENCLOSED_RUNNER);
  }

  /** Some types, and all that `next` leads to from there. One that is not on the classpath has no value. */
  async #withAllReached(
    start: readonly string[],
    next: (type: ClassFile) => readonly string[],
  ): Promise<Map<string, ClassFile | undefined>> {
    const reached = new Map<string, ClassFile | undefined>();
    // The loop also visits what it adds.
    const paths = new Set(start);
    for (const path of paths) {
      const type = await this.#read(path);
      reached.set(path, type);
      for (const other of type ? next(type) : []) paths.add(other);
    }
    return reached;
  }

  async #read(path: string): Promise<ClassFile | undefined> {
    if (!this.#classes.has(path)) {
      const bytes = await this.#classpath.get(`${path}.class`)?.read();
      this.#classes.set(path, bytes && readClassFile(bytes));
    }
    return this.#classes.get(path);
  }
}

function annotationsIn(type: ClassFile): Annotation[] {
  return [type, ...type.methods].flatMap((declaration) => annotationsOn(declaration, type.pool));
}

function metaAnnotationsOf(annotation: ClassFile): string[] {
  return annotationsOn(annotation, annotation.pool).map(({ type }) => type);
}
