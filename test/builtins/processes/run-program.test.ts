import { runProgram } from 'slipway';
import { expect, test } from 'vitest';
import { diskProject, failureOf, runTask } from '../../support/file-tasks.js';
import { need } from '../../support/programs.js';
import { gate } from '../../support/runs.js';
import { isRunning, logOf } from './support.js';

const STAY = 'console.log(process.pid); setTimeout(() => {}, 60000)';
const runNode = (context, script, options = {}) => runProgram(context, process.execPath, ['-e', script], options);

test('it logs the output, and gives all of it', async () => {
  const project = diskProject({ 'sub/file': '' });
  const script = `process.stdout.write(fs.readFileSync(0) + process.env.WORD + fs.readdirSync('.') + '\\r\\n');
    process.exitCode = 3;`;
  const options = { standardInput: 'é ', environment: { WORD: 'in ' }, workingDir: 'sub', ignoreExitValue: true };
  let result;
  const task = project.tasks.create('run').doLast(async (context) => {
    result = await runNode(context, script, options);
  });
  expect(await logOf(project, task)).toEqual(['quiet é in file']);
  expect(result).toEqual({ exitCode: 3, stdout: 'é in file\r\n', stderr: '' });
});

test('it needs no task', async () => {
  expect(await runNode(diskProject(), 'console.error("aside")')).toMatchObject({ stderr: 'aside\n' });
});

test('a failure ends the programs beside it', async (context) => {
  need(context, '/proc/self/stat');
  const project = diskProject();
  const started = gate();
  const task = project.tasks
    .create('run')
    .doLast((context) =>
      Promise.all([
        runNode(context, STAY, { onOutput: started.open }),
        started.opened.then(() => runNode(context, 'console.error("no"); process.exit(2)')),
      ]),
    );
  expect(await failureOf(project, task)).toBe("PROCESS_FAILED: 'node' ended with exit code 2. Its last output:\nno");
  expect(isRunning(Number(await started.opened))).toBe(false);
});

test('a program that is not awaited is stopped with a warning, and the task is not up to date', async (context) => {
  need(context, '/proc/self/stat');
  const project = diskProject();
  let pid;
  const task = project.tasks.create('run').doLast(async (context) => {
    pid = await new Promise((onOutput) => {
      runNode(context, STAY, { onOutput });
    });
  });
  task.inputs.files();
  task.outputs.none();

  expect((await runTask(project, task)).warnings).toEqual([expect.stringContaining('Await runProgram')]);
  expect(isRunning(Number(pid))).toBe(false);
  expect((await runTask(project, task)).outcome).toBe('EXECUTED');
});

test.for([
  [['git', 'status'], 'args of runProgram must be a list'],
  [['git', [1]], 'Each of args of runProgram'],
  [[''], 'executable of runProgram'],
  [['git', [], { cwd: '.' }], "runProgram has no option 'cwd'. Use workingDir."],
  [['git', [], { preferlocal: true }], "Did you mean 'preferLocal'"],
  [['git', [], { inheritStdio: true, standardInput: '' }], 'inheritStdio of runProgram'],
  [['git', [], null], 'The options of runProgram'],
])('a wrong argument is named (%#)', async ([args, message]) => {
  await expect(runProgram({}, ...args)).rejects.toThrow(message);
});

test('the context cannot be left out', async () => {
  await expect(runProgram('git', ['status'])).rejects.toThrow('The context must be');
});
