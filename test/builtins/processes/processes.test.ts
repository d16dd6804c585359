import { chmodSync, mkdirSync, readdirSync, readFileSync, realpathSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { Exec, JavaExec, nodeAdapters, WriteProperties, Zip, type Project, type Task } from 'slipway';
import { describe, expect, test } from 'vitest';
import { diskProject, failureOf, memoryProject, outcomeOf, output, runTask } from '../../support/file-tasks.js';
import { locate, need } from '../../support/programs.js';
import { scratch } from '../../support/scratch.js';

const AWKWARD = ['a b', '$HOME', '*', '"q\'', '', 'back\\slash\\', ';echo x', 'é😀', 'line\nend', '@file', '#c'];

function node(project: Project, script: string, settings: Partial<Exec> = {}) {
  return Object.assign(project.tasks.create('run', Exec), { executable: process.execPath }, settings, {
    args: ['-e', script, '--', ...(settings.args ?? [])],
  });
}

async function logOf(project: Project, task: Task) {
  const lines: string[] = [];
  await runTask(project, task, {
    onEvent: (event) => void (event.type === 'log' && lines.push(`${event.level} ${event.message}`)),
  });
  return lines;
}

function isRunning(pid: number) {
  try {
    return !/\) Z /.test(readFileSync(`/proc/${pid}/stat`, 'latin1'));
  } catch {
    return false;
  }
}

describe('Exec', () => {
  test('passes arguments with no shell, and the folder, variables and input', async () => {
    const { environment } = nodeAdapters();
    const project = diskProject(
      { 'sub/x': '' },
      { environment: { ...environment, variables: { KEPT: 'kept', GONE: 'x' } } },
    );
    const task = node(
      project,
      'const { KEPT, GONE, SET } = process.env; console.log(JSON.stringify([process.argv.slice(1), process.cwd(), { KEPT, GONE, SET }, fs.readFileSync(0, "utf8")]))',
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
      'chain.cjs': `${handler} const depth = Number(process.argv[2]); console.log(process.pid); setTimeout(() => {}, 60000);
        if (depth > 1) require('child_process').spawn(process.execPath, [__filename, depth - 1], { stdio: 'inherit', detached: depth === 2 });`,
    });
    const controller = new AbortController();
    const pids: number[] = [];
    const onOutput = (line: string) =>
      void (pids.push(Number(line)) === 3 && pids.every(isRunning) && controller.abort());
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
    const script =
      'const server = child_process.spawn(process.execPath, ["-e", "setTimeout(() => {}, 60000)"], { stdio: "inherit" }); server.unref(); console.log(server.pid)';
    const pid = Number(
      (await logOf(project, node(project, script, { standardInput: 'x'.repeat(5_000_000) })))[0]!.replace('quiet ', ''),
    );
    expect(isRunning(pid)).toBe(true);
    process.kill(pid);
  });
});

describe('JavaExec', () => {
  const SHOW = `package demo;
    public class Show {
      public static void main(String[] args) {
        var out = new java.io.PrintStream(System.out, true, java.nio.charset.StandardCharsets.UTF_8);
        for (String name : args) out.println(java.util.Base64.getEncoder().encodeToString(System.getProperty(name, name).getBytes(java.nio.charset.StandardCharsets.UTF_8)));
      }
    }`;

  function compiled() {
    const project = diskProject({ 'src/demo/Show.java': SHOW, 'src/module-info.java': 'module demo.app {}' });
    output('javac', ['-d', 'my classes', 'src/demo/Show.java', 'src/module-info.java'], { cwd: project.dir });
    const shown = async (task: JavaExec) =>
      (await logOf(project, Object.assign(task, { environment: { LC_ALL: 'C.UTF-8' } }))).map((line) =>
        Buffer.from(line.replace('quiet ', ''), 'base64').toString(),
      );
    return { project, shown };
  }

  test.for([0, 2000])(
    'passes properties, arguments and the class path in order, with %i more jars',
    async (count, context) => {
      need(context, 'java', 'javac');
      const { project, shown } = compiled();
      const jars = Array.from({ length: count }, (_, i) => project.file(`lib/${'x'.repeat(80)}${count - i}.jar`));
      const names = AWKWARD.map((_, i) => `p${i}`);
      const task = project.tasks.create('run', JavaExec);
      task.classpath.from('my classes', jars);
      Object.assign(task, {
        mainClass: () => 'demo.Show',
        jvmArgs: ['-Dfrom=jvmArgs'],
        systemProperties: Object.fromEntries(names.map((name, i) => [name, AWKWARD[i]])),
        args: [...names, 'from', '@kept', 'java.class.path'],
      });
      expect(await shown(task)).toEqual([
        ...AWKWARD,
        'jvmArgs',
        '@kept',
        [project.file('my classes'), ...jars].join(':'),
      ]);
    },
  );

  test('starts a module, and a jar that a task builds', async (context) => {
    need(context, 'java', 'javac');
    const { project, shown } = compiled();
    const jar = project.tasks
      .create('jar', Zip)
      .from('my classes')
      .addFile('META-INF/MANIFEST.MF', 'Main-Class: demo.Show\n');
    jar.archiveExtension = 'jar';
    const modular = Object.assign(project.tasks.create('module', JavaExec), {
      mainModule: 'demo.app',
      mainClass: 'demo.Show',
      args: ['jdk.module.main'],
    });
    modular.modulePath.from(jar);
    expect(await shown(modular)).toEqual(['demo.app']);
    const javaHome = dirname(dirname(realpathSync(locate('java')!)));
    expect(
      await shown(
        Object.assign(project.tasks.create('run', JavaExec), {
          executableJar: jar.archiveFile,
          javaHome,
          args: ['java.class.path'],
        }),
      ),
    ).toEqual([jar.archiveFile]);
  });

  test('refuses to have its class path replaced, which would hide it from the inputs', () => {
    expect(() => Object.assign(new JavaExec('run'), { classpath: 'a.jar' })).toThrow('Use classpath.from(…)');
  });

  test('takes Java from javaHome, else JAVA_HOME, else the PATH', async () => {
    const { project, adapters, fs } = await memoryProject();
    for (const home of ['/project/jdk', '/env', '/usr']) await fs.writeFile(`${home}/bin/java`, '', { mode: 0o755 });
    adapters.processes.define('java', () => undefined);
    const task = Object.assign(project.tasks.create('run', JavaExec), { mainClass: 'Main' });
    for (const change of [
      () => (adapters.environment.variables.PATH = '/none:/usr/bin'),
      () => (adapters.environment.variables.JAVA_HOME = '/env'),
      () => (task.javaHome = 'jdk'),
    ]) {
      change();
      await runTask(project, task);
    }
    expect(adapters.processes.requests.map(({ command }) => command)).toEqual([
      '/usr/bin/java',
      '/env/bin/java',
      '/project/jdk/bin/java',
    ]);
  });

  test.for<[(task: JavaExec) => unknown, RegExp]>([
    [(task) => (task.mainClass = undefined), /^INVALID_SETTING: mainClass of task ':run'/],
    [(task) => (task.executableJar = 'a.jar'), /^INVALID_SETTING: executableJar of task ':run'/],
    [
      (task) => Object.assign(task, { mainClass: undefined, executableJar: 'a.jar' }).classpath.from('b.jar'),
      /^INVALID_SETTING: classpath of task ':run'/,
    ],
    [(task) => (task.javaHome = '/wrong'), /^PROGRAM_NOT_FOUND: javaHome is '\/wrong'/],
    [(task) => task.classpath.from('a:b.jar'), /^UNSAFE_PATH: '\/project\/a:b.jar'/],
    [() => undefined, /^PROGRAM_NOT_FOUND: Cannot start 'java': it is not on the PATH/],
  ])('says what is wrong (%#)', async ([change, message]) => {
    const { project } = await memoryProject();
    const task = Object.assign(project.tasks.create('run', JavaExec), { mainClass: 'Main' });
    change(task);
    expect(await failureOf(project, task)).toMatch(message);
  });
});

describe('WriteProperties', () => {
  test('writes sorted lines with no date', async () => {
    const { project, fs } = await memoryProject();
    const task = Object.assign(project.tasks.create('info', WriteProperties), {
      destinationFile: 'build/info',
      comment: 'one\ntwo=2',
      properties: { b: () => project.version, a: 1, none: undefined, C: true },
    });
    await runTask(project, task);
    expect(await fs.readText('/project/build/info')).toBe('# one\n# two=2\nC=true\na=1\nb=1.0\n');
    expect(await outcomeOf(project, task)).toBe('UP-TO-DATE');
  });

  test('Java reads back every key and value', async (context) => {
    need(context, 'java');
    const texts = [...AWKWARD, '  lead', 'trail  ', '=a', ':b', '!c', '\tt\r\f', '\\u0041', '\0\x7f\xff'];
    const project = diskProject();
    await runTask(
      project,
      Object.assign(project.tasks.create('info', WriteProperties), {
        destinationFile: 'info',
        comment: 'a\rb=c\\',
        properties: Object.fromEntries(texts.map((text) => [text, text])),
      }),
    );
    const dir = scratch({
      'Load.java': `public class Load { public static void main(String[] args) throws Exception {
        var properties = new java.util.Properties(); properties.load(new java.io.FileInputStream(args[0]));
        for (String key : properties.stringPropertyNames()) java.nio.file.Files.writeString(java.nio.file.Files.createTempFile(java.nio.file.Path.of("out"), "", ""), key + "|" + properties.get(key));
      } }`,
    });
    mkdirSync(join(dir, 'out'));
    output('java', ['Load.java', project.file('info')], { cwd: dir });
    expect(
      readdirSync(join(dir, 'out'))
        .map((name) => readFileSync(join(dir, 'out', name), 'utf8'))
        .sort(),
    ).toEqual(texts.map((text) => `${text}|${text}`).sort());
  });
});
