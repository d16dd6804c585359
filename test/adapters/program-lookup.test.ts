// How programs are found on Windows. test/package/runtimes.test.ts starts real ones under Wine.
import { Exec, Project, runProgram } from 'slipway';
import { memoryAdapters } from 'slipway/testing';
import { expect, test } from 'vitest';

async function windowsWith(files, variables = {}) {
  const adapters = memoryAdapters();
  Object.assign(adapters.environment, { platform: 'win32', variables: { Path: '/one;"/t;o"', ...variables } });
  for (const file of files) await adapters.fs.writeFile(file, file);
  const started = [];
  const processes = {
    async run({ command, args, shell }) {
      started.push(shell ? `shell: ${command}` : [command, ...args].join(' '));
      await adapters.fs.writeFile('/project/out.txt', 'made');
      return { exitCode: 0 };
    },
  };
  return { ...adapters, processes, started, dir: '/project' };
}

test.for([
  ['npm', ['/one/npm', '/one/npm.cmd'], {}, 'shell: "/one/npm.cmd" "a b"'],
  ['npm.cmd', ['/t;o/npm.cmd'], {}, 'shell: "/t;o/npm.cmd" "a b"'],
  ['git', ['/one/git.exe', '/one/git.cmd'], {}, 'git a b'],
  ['git', ['/one/git.exe', '/one/git.cmd'], { PATHEXT: '.CMD;.EXE' }, 'shell: "/one/git.cmd" "a b"'],
  ['git', ['/one/git.js', '/t;o/git.exe'], { PATHEXT: '.JS;.EXE' }, 'git a b'],
  ['tools/gen', ['/project/tools/gen', '/project/tools/gen.bat'], {}, 'shell: "/project/tools/gen.bat" "a b"'],
  ['tools/gen.v2', ['/project/tools/gen.v2.exe'], {}, '/project/tools/gen.v2.exe a b'],
  ['gen', ['/project/gen.exe', '/one/gen.cmd'], {}, '/project/gen.exe a b'],
  ['gen', ['/project/gen.cmd'], { NoDefaultCurrentDirectoryInExePath: '1' }, 'gen a b'],
])('%s among %j with %j starts as %s', async ([name, files, variables, expected]) => {
  const windows = await windowsWith(files, variables);
  await runProgram(windows, name, ['a b']);
  expect(windows.started).toEqual([expected]);
});

test("the program's own PATH is searched", async () => {
  const windows = await windowsWith(['/one/npm.cmd', '/other/npm.cmd']);
  await runProgram(windows, 'npm', [], { environment: { PATH: '/other' } });
  expect(windows.started).toEqual(['shell: "/other/npm.cmd"']);
});

test('what cmd.exe would act on is refused as an argument of a batch file', async () => {
  const windows = await windowsWith(['/one/npm.cmd']);
  await expect(runProgram(windows, 'npm', ['%PATH%'])).rejects.toThrow('each argument of npm.cmd must be free of');
  expect(windows.started).toEqual([]);
});

test('the file that really runs is the input', async () => {
  const { fs, processes, environment } = await windowsWith(['/project/tools/gen.exe']);
  const project = new Project({ name: 'p', adapters: { fs, processes, environment } });
  const task = project.tasks.create('generate', Exec);
  task.executable = 'tools/gen';
  task.outputs.file('out.txt');
  const outcome = async () => (await project.run([task])).outcomeOf(task);

  expect([await outcome(), await outcome()]).toEqual(['EXECUTED', 'UP-TO-DATE']);
  await fs.writeFile('/project/tools/gen.exe', 'another version');
  expect(await outcome()).toBe('EXECUTED');
  await fs.writeFile('/project/tools/gen.com', 'comes first');
  expect(await outcome()).toBe('EXECUTED');
});
