import {
  ArchiveTask,
  basePlugin,
  Copy,
  Delete,
  Exec,
  JavaExec,
  Sync,
  Tar,
  TaskGraph,
  WriteProperties,
  Zip,
} from 'slipway';
import { expect, test } from 'vitest';
import { failureOf, memoryProject, runTask } from '../support/file-tasks.js';

/** The least with which each type of task runs. */
const SETUPS = new Map<unknown, (task) => unknown>([
  [Copy, (task) => task.from('a').into('out')],
  [Sync, (task) => task.from('a').into('out')],
  [Zip, (task) => task.from('a')],
  [Tar, (task) => task.from('a')],
  [Delete, (task) => task.delete('a')],
  [Exec, (task) => Object.assign(task, { executable: 'java' })],
  [JavaExec, (task) => Object.assign(task, { mainClass: 'Main' })],
  [WriteProperties, (task) => Object.assign(task, { destinationFile: 'info' })],
]);

async function warningsOf(type, settings = {}, subclass = type) {
  const { project, adapters } = await memoryProject({ a: '' });
  adapters.processes.define('java', () => undefined);
  const task = project.tasks.create('work', subclass);
  SETUPS.get(type)!(task);
  Object.assign(task, settings);
  return (await runTask(project, task)).warnings;
}

test.for([
  { type: Exec, name: 'cwd', advice: 'Use workingDir.' },
  { type: Exec, name: 'env', advice: 'Use environment.' },
  { type: Exec, name: 'command', advice: 'Use executable and args.' },
  { type: Exec, name: 'timeout', advice: 'Use timeoutMs.' },
  { type: JavaExec, name: 'cwd', advice: 'Use workingDir.' },
  { type: JavaExec, name: 'main', advice: 'Use mainClass.' },
  { type: JavaExec, name: 'classPath', advice: 'Use classpath.from(…).' },
  { type: Zip, name: 'levle', advice: "Did you mean 'level'?" },
  { type: Zip, name: 'compression', advice: 'Use level.' },
  { type: Zip, name: 'dest', advice: 'Use archiveFile or destinationDir.' },
  { type: Tar, name: 'gzip', advice: "Use compression = 'gzip'." },
  { type: Copy, name: 'dest', advice: 'Use into(…).' },
  { type: Copy, name: 'duplicateStrategy', advice: "Did you mean 'duplicatesStrategy'?" },
  { type: Sync, name: 'keep', advice: 'Use preserve(…).' },
  { type: Delete, name: 'files', advice: 'Use delete(…).' },
  { type: WriteProperties, name: 'outputFile', advice: 'Use destinationFile.' },
])('$name on $type.name gets a warning with the right name', async ({ type, name, advice }) => {
  expect(await warningsOf(type, { [name]: 'x' })).toEqual([`Task ':work' has no setting '${name}'. ${advice}`]);
});

const TYPES = [...SETUPS.keys()] as (typeof Copy)[];

test.for(TYPES)('a correct $name gets no warning, and nor does a subclass with a field', async (type) => {
  class Tracked extends type {
    ticket = 'mine';
  }
  expect(await warningsOf(type)).toEqual([]);
  expect(await warningsOf(type, { ticket: 'other' }, Tracked)).toEqual([]);
});

test.for(TYPES)('a $name warns of a second argument to its constructor', async (type) => {
  const { project, adapters } = await memoryProject({ a: '' });
  adapters.processes.define('java', () => undefined);
  const task = Reflect.construct(type, ['work', { from: 'a' }]);
  SETUPS.get(type)!(task);
  const result = await new TaskGraph([task]).execute({ adapters, dir: project.dir });
  expect(result.resultOf(task)!.warnings).toEqual([expect.stringContaining(`extra arguments of new ${type.name}()`)]);
});

test.for([
  { type: Copy, name: 'into', advice: 'into(…)' },
  { type: Copy, name: 'destinationDir', advice: 'into(…)' },
  { type: Sync, name: 'preserve', advice: 'preserve(…)' },
  { type: Delete, name: 'delete', advice: 'delete(…)' },
  { type: Exec, name: 'standardOutput', advice: 'onOutput' },
  { type: JavaExec, name: 'modulePath', advice: 'modulePath.from(…)' },
])('assigning to $name of $type.name throws', ({ type, name, advice }) => {
  expect(() => Object.assign(new type('work'), { [name]: 'x' })).toThrow(`Cannot assign to ${name}. Use ${advice}.`);
});

test('a subclass of ArchiveTask without a format is told what to do, and writes nothing', async () => {
  class TarZst extends ArchiveTask {}
  const { project, fs } = await memoryProject({ a: '' });
  const task = project.tasks.create('pack', TarZst).from('a');
  expect(await failureOf(project, task)).toMatch(
    /^INVALID_SETTING: .*':pack' .* Override encodeArchive, or extend Zip/,
  );
  expect(await fs.stat(task.archiveFile)).toBeUndefined();
});

test.for([undefined, {}, [null]])('an arrange that gives %j is an error', async (result) => {
  class Careless extends Zip {
    protected override arrange() {
      return result as never;
    }
  }
  const { project } = await memoryProject({ a: '' });
  const task = project.tasks.create('pack', Careless).from('a');
  expect(await failureOf(project, task)).toMatch(/^INVALID_SETTING: The result of arrange must be a list of entries/);
});

test('basePlugin needs a project', () => {
  expect(() => basePlugin(undefined as never)).toThrow('The argument to basePlugin must be a project');
});
