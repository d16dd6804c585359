import { execFileSync } from 'node:child_process';
import type { BuildResult } from 'slipway';

/** The source file of a class in the package `demo`, in a source set. */
export function javaClass(name: string, body = '', { set = 'main', header = '' } = {}) {
  return { [`src/${set}/java/demo/${name}.java`]: `package demo;\n${header}\npublic class ${name} {\n${body}\n}\n` };
}

export const printing = (expression: string) =>
  `public static void main(String[] args) throws Exception { System.out.print(${expression}); }`;

export const output = (command: string, ...args: string[]) =>
  execFileSync(command, args, { encoding: 'utf8', stdio: 'pipe' });

export const entriesOf = (jar: string) => output('unzip', '-Z1', jar).trimEnd().split('\n');

/** The paths of the tasks with an outcome. */
export const tasksThat = (outcome: string, result: BuildResult) =>
  result.tasks.filter((task) => task.outcome === outcome).map(({ task }) => task.path);
