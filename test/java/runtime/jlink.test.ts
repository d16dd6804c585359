import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { applicationPlugin, Project } from 'slipway';
import { javaPlugin, Jlink } from 'slipway/java';
import { expect, test } from 'vitest';
import { need } from '../../support/programs.js';
import { scratch } from '../../support/scratch.js';
import { runScript } from '../../support/shells.js';

const MAIN = `package demo;
  public class Main {
    public static void main(String[] args) { System.out.println(java.util.logging.Level.INFO); }
  }`;

const modulesIn = (runtime: string) => /MODULES="(.*)"/.exec(readFileSync(join(runtime, 'release'), 'utf8'))?.[1];

test('a runtime gets the modules that the application uses or requires, and starts it', async (context) => {
  need(context, 'javac', 'jlink', 'jdeps');
  const dir = scratch({
    'src/main/java/demo/Main.java': MAIN,
    'src/main/java/module-info.java': 'module demo { requires java.logging; requires java.scripting; }',
  });
  const project = new Project({ name: 'demo', dir });
  project.apply(javaPlugin);
  const app = Object.assign(project.apply(applicationPlugin), { mainModule: 'demo', mainClass: 'demo.Main' });
  app.bundledRuntime = project.tasks.register('runtime', Jlink);
  app.verifyWith([]);
  await project.run(['installDist', 'verifyDist']);

  const home = join(dir, 'build/install/demo');
  expect(modulesIn(join(home, 'runtime'))).toBe('java.base java.logging java.scripting');
  expect(runScript('sh', join(home, 'bin/demo'), { env: { PATH: '/nowhere' } }).stdout).toBe('INFO\n');
  expect((await project.run(['installDist'])).outcomeOf('runtime')).toBe('UP-TO-DATE');
});

test('it links the given modules, or those of its own classpath, over its last result', async (context) => {
  const jar = '/usr/share/java/guava.jar';
  need(context, 'jlink', 'jdeps', jar);
  const project = new Project({ name: 'demo', dir: scratch() });
  const jlink = Object.assign(project.tasks.create('jre', Jlink), { modules: ['java.base'] as string[] | undefined });
  await project.run([jlink]);
  expect(modulesIn(project.file('build/jre'))).toBe('java.base');

  Object.assign(jlink, { modules: undefined, args: ['--add-modules', 'jdk.zipfs'] }).classpath.from(jar);
  await project.run([jlink]);
  expect(modulesIn(project.file('build/jre'))).toBe('java.base java.logging jdk.unsupported jdk.zipfs');
});

test.for<[object, string]>([
  [{}, 'has no code in which to find the modules'],
  [{ modules: 'java.base' }, 'must be a list of names'],
  [{ modules: ['java.nothing'] }, 'java.nothing not found'],
  [{ modules: ['java.base'], destinationDir: '.' }, 'will not empty'],
])('%j is refused', async ([settings, message], context) => {
  need(context, 'jlink');
  const project = new Project({ name: 'demo', dir: scratch() });
  await expect(project.run([Object.assign(project.tasks.create('jre', Jlink), settings)])).rejects.toThrow(message);
});
