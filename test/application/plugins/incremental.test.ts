import { rmSync, utimesSync } from 'node:fs';
import { join } from 'node:path';
import { DirectoryBuildCache, EscapeHandler, Project, applicationPlugin } from 'slipway';
import { memoryAdapters } from 'slipway/testing';
import { expect, test } from 'vitest';
import { scratch, writeFiles } from '../../support/scratch.js';
import { demoProject } from '../support.js';

const ALL = ['startScripts', 'installDist', 'distZip', 'distTar'];
const PACKING = ALL.slice(1);

function setUp() {
  const state = { order: ['one.jar', 'two.jar'], banner: 'first' };
  const demo = demoProject(
    { 'one.jar': '1', 'two.jar': '2', 'start.txt': '@echo one', 'conf/a.properties': 'a' },
    (app) => {
      app.defaultJvmOpts = ['-Dport=$PORT'];
      app.classpath.from(() => state.order).additionalClasspath.from('conf', (spec) => spec.into('conf'));
      app.startScripts.windowsTemplateFile = 'start.txt';
      app.startScripts.addGenerator('banner.txt', { generateScript: (_, out) => out.write(state.banner) });
    },
  );
  return { ...demo, state, generator: demo.app.startScripts.unixStartScriptGenerator };
}

test.for<[string, (demo: ReturnType<typeof setUp>) => unknown, string[]]>([
  ['nothing', () => undefined, []],
  ['the time of a jar', ({ dir }) => utimesSync(join(dir, 'one.jar'), 1, 1), []],
  ['an unrelated file', ({ dir }) => writeFiles(dir, { 'notes.txt': '' }), []],
  ['a rule that no option meets', ({ generator }) => generator.escapeHandler.removeReplacement('`'), []],
  ['the content of a jar', ({ dir }) => writeFiles(dir, { 'one.jar': '3' }), PACKING],
  ['a file on the additional classpath', ({ dir }) => writeFiles(dir, { 'conf/b.properties': 'b' }), PACKING],
  ['a file in src/dist', ({ dir }) => writeFiles(dir, { 'src/dist/NOTICE': '' }), PACKING],
  ['the version', ({ project }) => Object.assign(project, { version: '2.0' }), ['distZip', 'distTar']],
  ['an installed script', ({ home }) => rmSync(join(home, 'bin'), { recursive: true }), ['installDist']],
  ['a written script', ({ dir }) => writeFiles(dir, { 'build/scripts/bin/demo': '' }), ['startScripts']],
  ['a template', ({ generator }) => Object.assign(generator, { template: `${generator.template}# more\n` }), ALL],
  ['a template file', ({ dir }) => writeFiles(dir, { 'start.txt': '@echo two' }), ALL],
  ['added lines', ({ generator }) => generator.addLines('start', 'umask 077'), ALL],
  ['an escape rule', ({ generator }) => generator.escapeHandler.removeReplacement('$'), ALL],
  ['the escape handler', ({ generator }) => Object.assign(generator, { escapeHandler: new EscapeHandler() }), ALL],
  [
    'a generator',
    ({ app }) =>
      Object.assign(app.startScripts, { unixStartScriptGenerator: { generateScript: (_, out) => out.write('true') } }),
    ALL,
  ],
  ['a value that a generator captured', ({ state }) => Object.assign(state, { banner: 'second' }), ALL],
  ['an option', ({ app }) => app.defaultJvmOpts.push('-ea'), ALL],
  ['the launch folder', ({ app }) => Object.assign(app.startScripts, { launchDir: 'launch' }), ALL],
  ['the library folder', ({ app }) => Object.assign(app.classpath, { libraryDir: 'libraries' }), ALL],
  ['the order of the classpath', ({ state }) => state.order.reverse(), ALL],
])('changing %s reruns just what it should', async ([, change, expected]) => {
  const demo = setUp();
  await demo.project.run(ALL);
  change(demo);
  const result = await demo.project.run(ALL);
  expect(ALL.map((name) => result.outcomeOf(name))).toEqual(
    ALL.map((name) => (expected.includes(name) ? 'EXECUTED' : 'UP-TO-DATE')),
  );
});

test('the order counts where only a manifest holds it, and another checkout hits the cache', async () => {
  const jars = Array.from({ length: 500 }, (_, index) => `${index}.jar`);
  const buildCache = new DirectoryBuildCache(scratch());
  const [first, second] = [1, 2].map(() => {
    const project = new Project({ name: 'demo', dir: scratch(Object.fromEntries(jars.map((jar) => [jar, jar]))) });
    Object.assign(project.apply(applicationPlugin), { mainClass: 'demo.Main' }).classpath.from(jars);
    return project;
  });
  const outcome = async (project: Project) => (await project.run(['distZip'], { buildCache })).outcomeOf('distZip');
  expect([await outcome(first!), await outcome(first!), await outcome(second!)]).toEqual([
    'EXECUTED',
    'UP-TO-DATE',
    'FROM-CACHE',
  ]);
  jars.reverse();
  expect(await outcome(first!)).toBe('EXECUTED');
});

test('an unchanged distZip zips nothing, not even the jar for a long classpath', async () => {
  const adapters = memoryAdapters();
  const project = new Project({ name: 'demo', adapters });
  const jars = Array.from({ length: 300 }, (_, index) => `${index}.jar`);
  for (const jar of jars) await adapters.fs.writeFile(project.file(jar), jar);
  Object.assign(project.apply(applicationPlugin), { mainClass: 'demo.Main' }).classpath.from(jars);
  await project.run(['distZip']);
  await project.run(['distZip']);
  expect(adapters.archives.requests).toHaveLength(2);
});
