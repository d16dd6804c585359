import { execFileSync } from 'node:child_process';
import type { BuildResult } from 'slipway';
import { Test } from 'slipway/java';
import { DEBIAN_REPOSITORY, javaProject, type Files } from './maven.js';

/** The source file of a class in the package `demo`, in a source set. */
export function javaClass(name: string, body = '', { set = 'main', header = '' } = {}) {
  return { [`src/${set}/java/demo/${name}.java`]: `package demo;\n${header}\npublic class ${name} {\n${body}\n}\n` };
}

/** A main method that prints the value of a Java expression. */
export const printing = (expression: string) =>
  `public static void main(String[] args) throws Exception { System.out.print(${expression}); }`;

export const output = (command: string, ...args: string[]) =>
  execFileSync(command, args, { encoding: 'utf8', stdio: 'pipe' });

export const entriesOf = (jar: string) => output('unzip', '-Z1', jar).trimEnd().split('\n');

export const textIn = (jar: string, path: string) => output('unzip', '-p', jar, path);

/** The paths of the tasks with an outcome. */
export const tasksThat = (outcome: string, result: BuildResult) =>
  result.tasks.filter((task) => task.outcome === outcome).map(({ task }) => task.path);

/** What the tests of JUnit need on the machine. */
export const JUNIT_TOOLS = ['javac', `${DEBIAN_REPOSITORY}/junit/junit`, `${DEBIAN_REPOSITORY}/org/junit/jupiter`];

export const JUNIT = {
  4: { module: 'junit:junit:4.x', header: 'import org.junit.Test; import static org.junit.Assert.*;' },
  5: {
    module: 'org.junit.jupiter:junit-jupiter:debian',
    header: 'import org.junit.jupiter.api.Test; import static org.junit.jupiter.api.Assertions.*;',
  },
};

/** The source file of a class with one test, `works`. */
export const testClass = (version: 4 | 5, name: string, body: string, set = 'test') =>
  javaClass(name, `@Test public void works() throws Exception { ${body} }`, { set, header: JUNIT[version].header });

/** A Java project whose tests depend on some of Debian's modules. */
export function tested(modules: string[], ...files: Files[]) {
  const made = javaProject(Object.assign({}, ...files));
  made.java.repositories.maven(DEBIAN_REPOSITORY);
  made.java.dependencies.testImplementation(...modules);

  /** Runs a test task, and gives what it logs besides the output of the tests. */
  async function summary(name = 'test') {
    const logged: string[] = [];
    await made.project.run([name], {
      onEvent(event) {
        if (event.type === 'log' && event.task.name === name && event.level !== 'info') logged.push(event.message);
      },
    });
    return logged.join();
  }

  return { ...made, summary, task: made.project.tasks.get('test', Test) };
}
