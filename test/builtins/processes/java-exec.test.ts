import { realpathSync } from 'node:fs';
import { dirname } from 'node:path';
import { JavaExec, Zip } from 'slipway';
import { describe, expect, test } from 'vitest';
import { diskProject, failureOf, memoryProject, output, runTask } from '../../support/file-tasks.js';
import { locate, need } from '../../support/programs.js';
import { AWKWARD, logOf } from './support.js';

describe('JavaExec', () => {
  const SHOW = `package demo;
    public class Show {
      public static void main(String[] args) {
        var out = new java.io.PrintStream(System.out, true, java.nio.charset.StandardCharsets.UTF_8);
        for (String name : args) {
          byte[] value = System.getProperty(name, name).getBytes(java.nio.charset.StandardCharsets.UTF_8);
          out.println(java.util.Base64.getEncoder().encodeToString(value));
        }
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
      () => {
        adapters.environment.variables.PATH = '/none:/usr/bin';
      },
      () => {
        adapters.environment.variables.JAVA_HOME = '/env';
      },
      () => {
        task.javaHome = 'jdk';
      },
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
    [
      (task) => {
        task.mainClass = undefined;
      },
      /^INVALID_SETTING: mainClass of task ':run'/,
    ],
    [
      (task) => {
        task.executableJar = 'a.jar';
      },
      /^INVALID_SETTING: executableJar of task ':run'/,
    ],
    [
      (task) => Object.assign(task, { mainClass: undefined, executableJar: 'a.jar' }).classpath.from('b.jar'),
      /^INVALID_SETTING: classpath of task ':run'/,
    ],
    [
      (task) => {
        task.javaHome = '/wrong';
      },
      /^PROGRAM_NOT_FOUND: javaHome is '\/wrong'/,
    ],
    [(task) => task.classpath.from('a:b.jar'), /^UNSAFE_PATH: '\/project\/a:b.jar'/],
    [() => undefined, /^PROGRAM_NOT_FOUND: Cannot start 'java': it is not on the PATH/],
  ])('says what is wrong (%#)', async ([change, message]) => {
    const { project } = await memoryProject();
    const task = Object.assign(project.tasks.create('run', JavaExec), { mainClass: 'Main' });
    change(task);
    expect(await failureOf(project, task)).toMatch(message);
  });
});
