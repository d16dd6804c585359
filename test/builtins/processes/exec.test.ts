import { chmodSync } from 'node:fs';
import { Exec, nodeAdapters } from 'slipway';
import { describe, expect, test } from 'vitest';
import { diskProject, failureOf, memoryProject, runTask } from '../../support/file-tasks.js';
import { need } from '../../support/programs.js';
import { AWKWARD, node, logOf, isRunning } from './support.js';

describe('Exec', () => {
  test('passes arguments with no shell, and the folder, variables and input', async () => {
    const { environment } = nodeAdapters();
    const project = diskProject(
      { 'sub/x': '' },
      { environment: { ...environment, variables: { KEPT: 'kept', GONE: 'x' } } },
    );
    const task = node(
      project,
      `const { KEPT, GONE, SET } = process.env;
       const input = fs.readFileSync(0, 'utf8');
       console.log(JSON.stringify([process.argv.slice(1), process.cwd(), { KEPT, GONE, SET }, input]))`,
      {
        args: [...AWKWARD, async () => ['late', 'r']],
        workingDir: 'sub',
        environment: { GONE: undefined, SET: () => 1 },
        standardInput: 'in',
      },
    );
    expect(await logOf(project, task)).toEqual([
      `quiet ${JSON.stringify([[...AWKWARD, 'late', 'r'], project.file('sub'), { KEPT: 'kept', SET: '1' }, 'in'])}`,
    ]);
  });

  test('takes a shell on request, and still passes each argument as it is', async (context) => {
    need(context, 'sh');
    const project = diskProject();
    const task = Object.assign(project.tasks.create('run', Exec), {
      shell: true,
      executable: 'echo $((1+1)) | { read sum; echo $sum; }; printf "[%s]"',
      args: AWKWARD,
    });
    expect((await logOf(project, task)).join('\n').replaceAll('quiet ', '')).toBe(
      `2\n${AWKWARD.map((arg) => `[${arg}]`).join('')}`,
    );
  });

  test('on Windows, refuses what cmd.exe would change, and replaces a variable of another case', async () => {
    const { project, adapters } = await memoryProject();
    Object.assign(adapters.environment, { platform: 'win32', variables: { Path: 'old' } });
    adapters.processes.define('npm "a&b" "c\\\\"', () => undefined);
    const task = Object.assign(project.tasks.create('run', Exec), {
      shell: true,
      executable: 'npm',
      args: ['a&b', 'c\\'],
      environment: { PATH: 'new' },
    });
    await runTask(project, task);
    expect(adapters.processes.requests[0]!.env).toEqual({ PATH: 'new' });
    expect(await failureOf(project, Object.assign(task, { args: ['%PATH%'] }))).toMatch(/^INVALID_SETTING: .*'%PATH%'/);
  });

  test('logs whole lines, however the output is cut', async () => {
    const { project, adapters } = await memoryProject();
    adapters.processes.define('tool', ({ onStdout }) => {
      for (const byte of Buffer.from('é😀\r\n\nlast')) onStdout?.(Uint8Array.of(byte));
      return { stderr: 'oops\n' };
    });
    expect(await logOf(project, Object.assign(project.tasks.create('run', Exec), { executable: 'tool' }))).toEqual([
      'quiet é😀',
      'quiet ',
      'error oops',
      'quiet last',
    ]);
  });

  test('fails with the exit code and the last output, unless told not to', async () => {
    const project = diskProject();
    const task = node(project, 'for (let i = 1; i <= 100; i++) console.error("line", i); process.exitCode = 3');
    expect(await failureOf(project, task)).toMatch(
      /^PROCESS_FAILED: 'node' ended with exit code 3. Its last output:\nline 81\n[^]*line 100$/,
    );
    const codes: number[] = [];
    await runTask(project, Object.assign(task, { ignoreExitValue: true, onExit: (code: number) => codes.push(code) }));
    expect(codes).toEqual([3]);
  });

  test('fails if a signal ends the program', async () => {
    const project = diskProject();
    expect(
      await failureOf(project, node(project, 'process.kill(process.pid, "SIGKILL")', { ignoreExitValue: true })),
    ).toContain('was ended by SIGKILL');
  });

  test.for<[Partial<Exec>, RegExp]>([
    [{ executable: 'no-such-program --flag' }, /^PROGRAM_NOT_FOUND: .*not on the PATH. Give arguments in args/],
    [{ executable: 'tools/missing' }, /^PROGRAM_NOT_FOUND: .*tools\/missing': it does not exist/],
    [{ executable: 'tools/plain' }, /not executable/],
    [{ executable: 'tools/crlf' }, /CRLF/],
    [{ executable: process.execPath, workingDir: 'nowhere' }, /working folder .*nowhere' does not exist/],
    [{ executable: process.execPath, args: ['x'.repeat(3_000_000)] }, /too long/],
    [{}, /^INVALID_SETTING: executable of task ':run'/],
    [{ executable: 'x', args: [1 as never] }, /^INVALID_SETTING: Each of args of task ':run'/],
    [{ executable: 'x', args: '-v' as never }, /^INVALID_SETTING: args of task ':run' must be a list/],
    [{ executable: 'x', standardInput: 42 as never }, /^INVALID_SETTING: standardInput of task ':run'/],
    [{ executable: 'x', ignoreExitValue: 'false' as never }, /^INVALID_SETTING: ignoreExitValue of task ':run'/],
    [{ executable: 'x', shell: '/bin/bash' as never }, /^INVALID_SETTING: shell of task ':run'/],
    [{ executable: 'x', onOutput: 'ignore' as never }, /^INVALID_SETTING: onOutput of task ':run'/],
    [{ executable: 'x', environment: { 'A=b': '' } }, /^INVALID_SETTING: Each name in environment/],
    [{ executable: 'x', environment: { TOKEN: 'secret\0' } }, /^INVALID_SETTING: (?!.*secret)environment\['TOKEN'\]/],
  ])('says why it cannot start (%#)', async ([settings, message]) => {
    const project = diskProject({ 'tools/plain': '#!/bin/sh\n', 'tools/crlf': '#!/bin/sh\r\n' });
    chmodSync(project.file('tools/crlf'), 0o755);
    expect(await failureOf(project, Object.assign(project.tasks.create('run', Exec), settings))).toMatch(message);
  });

  test.for([
    ['heed', ''],
    ['ignore', 'process.on("SIGTERM", () => {});'],
  ])('streams its output, and on cancellation ends descendants that %s SIGTERM', async ([, handler], context) => {
    need(context, '/proc/self/stat');
    const project = diskProject({
      'chain.cjs': `${handler}
        const depth = Number(process.argv[2]);
        console.log(process.pid);
        setTimeout(() => {}, 60000);
        const options = { stdio: 'inherit', detached: depth === 2 };
        if (depth > 1) require('child_process').spawn(process.execPath, [__filename, depth - 1], options);`,
    });
    const controller = new AbortController();
    const pids: number[] = [];
    const onOutput = (line: string) => {
      pids.push(Number(line));
      if (pids.length === 3 && pids.every(isRunning)) controller.abort();
    };
    await failureOf(
      project,
      Object.assign(project.tasks.create('run', Exec), {
        executable: process.execPath,
        args: ['chain.cjs', '3'],
        onOutput,
      }),
      { signal: controller.signal },
    );
    expect(pids.map(isRunning)).toEqual([false, false, false]);
  });

  test("refuses Gradle's commandLine", () => {
    expect(() => Object.assign(new Exec('run'), { commandLine: ['git', 'tag'] })).toThrow('Use executable and args');
  });

  test('waits for an async listener, and fails with it', async () => {
    const project = diskProject();
    const onOutput = async (line: string) => {
      await new Promise((resolve) => setTimeout(resolve, 20));
      throw new Error(`cannot store ${line}`);
    };
    expect(await failureOf(project, node(project, 'console.log("a\\nb")', { onOutput }))).toContain('cannot store a');
  });

  test('ends the program if its listener throws', async (context) => {
    need(context, '/proc/self/stat');
    const project = diskProject();
    let pid = 0;
    const onOutput = (line: string) => {
      pid = Number(line);
      throw new Error('listener broke');
    };
    expect(
      await failureOf(project, node(project, 'console.log(process.pid); setTimeout(() => {}, 60000)', { onOutput })),
    ).toContain('listener broke');
    expect([pid > 0, isRunning(pid)]).toEqual([true, false]);
  });

  test('does not wait for a server that the program left running, or for it to read its input', async (context) => {
    need(context, '/proc/self/stat');
    const project = diskProject();
    const script = `const wait = 'setTimeout(() => {}, 60000)';
      const server = child_process.spawn(process.execPath, ['-e', wait], { stdio: 'inherit' });
      server.unref();
      console.log(server.pid)`;
    const pid = Number(
      (await logOf(project, node(project, script, { standardInput: 'x'.repeat(5_000_000) })))[0]!.replace('quiet ', ''),
    );
    expect(isRunning(pid)).toBe(true);
    process.kill(pid);
  });
});
