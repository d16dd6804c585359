import { execFileSync } from 'node:child_process';
import { existsSync, readdirSync, rmSync, symlinkSync } from 'node:fs';
import { join, resolve } from 'node:path';
import {
  ApplicationDistributionSpec,
  applicationPlugin,
  distributionPlugin,
  DistributionSpec,
  nodeApplicationPlugin,
  Project,
  Sync,
  Tar,
} from 'slipway';
import { memoryAdapters } from 'slipway/testing';
import { describe, expect, test } from 'vitest';
import { need } from '../support/programs.js';
import { readFiles, scratch, writeFiles } from '../support/scratch.js';
import { demoProject } from './support.js';

const FILES = {
  'libs/app.jar': 'app',
  'libs/guava.jar': 'guava',
  'conf/a/app.properties': 'a=1',
  'conf/notes.txt': '',
  'README.md': 'read me',
  'src/dist/NOTICE': 'notice',
};
const SHIPPED = [
  'README.md',
  'configuration/a/app.properties',
  'launch/greeter',
  'launch/greeter.bat',
  'libraries/app.jar',
  'libraries/guava.jar',
];

function configure(app: ApplicationDistributionSpec) {
  Object.assign(app, { applicationName: 'greeter', mainClass: 'com.example.Main' });
  app.classpath.from('libs/app.jar', 'libs/guava.jar').libraryDir = 'libraries';
  app.classpath.additionalClasspath.from('conf', (spec) => spec.include('**/*.properties').into('configuration'));
  app.startScripts.launchDir = 'launch';
  app.contents.from('README.md');
  return app;
}

async function inMemory(dir: string) {
  const adapters = memoryAdapters();
  for (const [path, text] of Object.entries(FILES)) await adapters.fs.writeFile(join(dir, path), text);
  return adapters;
}

test('memory adapters give the same bytes as the disk, and touch no disk', async () => {
  const dir = resolve('/no/such/greeter');
  const adapters = await inMemory(dir);
  const projects = [
    new Project({ name: 'greeter', version: '1.0', dir, adapters }),
    new Project({ name: 'greeter', version: '1.0', dir: scratch(FILES) }),
  ];
  const built = [];
  for (const project of projects) {
    configure(project.apply(applicationPlugin));
    for (const archive of ['distZip', 'distTar']) {
      Object.assign(project.tasks.get(archive), { timestamp: new Date(2020, 0) });
    }
    await project.run(['installDist', 'distZip', 'distTar']);
    const outputs = [
      'distributions/greeter-1.0.zip',
      'distributions/greeter-1.0.tar',
      'install/greeter/launch/greeter',
    ];
    built.push(
      await Promise.all(
        outputs.map(async (path) =>
          Buffer.from(await project.adapters.fs.readFile(join(project.buildDir, path))).toString('base64'),
        ),
      ),
    );
  }
  expect(built[0]).toEqual(built[1]);
  expect(existsSync('/no')).toBe(false);
  expect(Object.keys(readFiles(join(projects[1]!.buildDir, 'install/greeter')))).toEqual(['NOTICE', ...SHIPPED]);
  expect(adapters.archives.requests[0]!.entries.filter(({ type }) => type === 'file').map(({ path }) => path)).toEqual(
    ['NOTICE', ...SHIPPED].map((path) => `greeter-1.0/${path}`),
  );
});

test('a spec gives its entries without a project', async () => {
  const dir = resolve('/greeter');
  const files = (await configure(new ApplicationDistributionSpec()).entries({ ...(await inMemory(dir)), dir })).filter(
    ({ type }) => type === 'file',
  );
  expect(files.map(({ path, mode }) => [path, mode])).toEqual(
    SHIPPED.map((path) => [path, path.startsWith('launch/') ? 0o755 : 0o644]),
  );
});

describe('before anything is written', () => {
  test.for<[string, (app: ApplicationDistributionSpec) => unknown, RegExp]>([
    ['no main class', (app) => (app.mainClass = undefined), /^mainClass .* undefined/],
    ['an empty main class', (app) => (app.mainClass = ''), /^mainClass .* ''/],
    ['a missing jar', (app) => app.classpath.from('libs/gone.jar'), /^classpath names 'libs\/gone.jar'/],
    [
      'a missing jar among many',
      (app) => app.classpath.from([...'0123456789'].map((name) => `libs/${name}.jar`)),
      /^classpath names 'libs\/0.jar'/,
    ],
    [
      'a missing template',
      (app) => (app.startScripts.unixTemplateFile = 'start'),
      /^startScripts.unixTemplateFile names 'start'/,
    ],
    [
      'a launch folder that climbs out',
      (app) => (app.startScripts.launchDir = 'a/../../bin'),
      /^startScripts.launchDir .* 'a\/..\/..\/bin'/,
    ],
    [
      'an absolute library folder',
      (app) => (app.classpath.libraryDir = '/usr/lib'),
      /^classpath.libraryDir .* '\/usr\/lib'/,
    ],
    ['a name that is a path', (app) => (app.applicationName = '../x'), /^applicationName .* '..\/x'/],
    ['options that are no list', (app) => (app.defaultJvmOpts = '-ea' as never), /^defaultJvmOpts .* '-ea'/],
    [
      'two ways to start',
      (app) => (app.executableJar = 'libs/a.jar'),
      /^mainClass must be undefined while executableJar/,
    ],
    [
      'an unknown platform',
      (app) => (app.startScripts.platforms = ['linux' as never]),
      /startScripts.platforms .* 'linux'/,
    ],
    ['two launchers of one name', (app) => app.launchers.push({ applicationName: 'demo' }), /'bin\/demo'/],
    [
      'a misspelt launcher setting',
      (app) => app.launchers.push({ applicationName: 'x', mainclass: 'X' } as never),
      /Did you mean 'mainClass'/,
    ],
    [
      'a misspelt setting',
      (app) => Object.assign(app, { defaultJVMOpts: ['-ea'] }),
      /no setting 'defaultJVMOpts'. Did you mean 'defaultJvmOpts'/,
    ],
    [
      "a setting of Gradle's",
      (app) => Object.assign(app, { applicationDefaultJvmArgs: ['-ea'] }),
      /Use defaultJvmOpts/,
    ],
    [
      'a setting in the wrong place',
      (app) => Object.assign(app, { libraryDir: 'jars' }),
      /Did you mean 'classpath.libraryDir'/,
    ],
    [
      'a misspelt script setting',
      (app) => Object.assign(app.startScripts, { launchdir: 'x' }),
      /^startScripts has no setting 'launchdir'/,
    ],
    [
      'a misspelt classpath setting',
      (app) => Object.assign(app.classpath, { libDir: 'x' }),
      /^classpath has no setting 'libDir'/,
    ],
    ['a runtime that is null', (app) => (app.bundledRuntime = null as never), /^bundledRuntime .* null/],
    [
      'a main class with arguments',
      (app) => (app.mainClass = 'demo.Main --serve'),
      /^mainClass .* 'demo.Main --serve'/,
    ],
    ['a missing folder of classes', (app) => app.classpath.from('classes'), /^classpath names 'classes'/],
    ['a pattern in place of a path', (app) => app.classpath.from('libs/*.jar'), /matching/],
  ])('%s is refused', async ([, spoil, message]) => {
    const { project, dir } = demoProject({}, spoil);
    project.tasks.register(
      'first',
      (task) => void task.doLast(({ fs }) => fs.writeFile('first.txt', '')).outputs.file('first.txt'),
    );
    await expect(project.run(['first', 'installDist', 'distZip'])).rejects.toThrow(message);
    expect(readdirSync(dir)).toEqual(['libs']);
  });

  test('other tasks are not held up, and a jar that an earlier task writes is not missed', async () => {
    const { project, app, read } = demoProject();
    app.mainClass = undefined;
    await project.run(['clean']);
    app.mainClass = 'demo.Main';
    app.classpath.from('fetched.jar', project.files('absent-1.0').matching({ include: ['*.jar'] }));
    project.tasks.register('fetch', (task) => void task.doLast(({ fs }) => fs.writeFile('fetched.jar', 'new')));
    await project.run(['fetch', 'installDist']);
    expect(read('lib/fetched.jar')).toBe('new');
  });
});

test('a value that Windows cannot carry fails the build until that platform is left out', async (context) => {
  need(context, 'sh');
  const { project, app, home, start } = demoProject();
  app.defaultJvmOpts = ['-Da=one\ntwo'];
  await expect(project.run(['installDist'])).rejects.toMatchObject({ cause: { code: 'UNSUPPORTED_SCRIPT_VALUE' } });
  app.startScripts.platforms = ['unix'];
  await project.run(['installDist']);
  expect(readdirSync(join(home, 'bin'))).toEqual(['demo']);
  expect(start().args?.[0]).toBe('-Da=one\ntwo');
});

test('what cannot be assigned says what to use, and a subclass may have more settings', async () => {
  const { project, app } = demoProject();
  expect(() => Object.assign(app, { classpath: ['a.jar'] })).toThrow('classpath.from');
  expect(() => Object.assign(app, { contents: 'docs' })).toThrow('contents.from');
  expect(() => Object.assign(project.tasks.get('startScripts'), { defaultJvmOpts: ['-ea'] })).toThrow(
    'application.defaultJvmOpts',
  );
  class Service extends ApplicationDistributionSpec {
    port = 8080;
  }
  Object.assign(project.apply(distributionPlugin).add('service', new Service()), {
    mainClass: 'demo.Service',
  }).classpath.from('libs/a.jar');
  await project.run(['installServiceDist']);
});

test.for<[string, (app: ApplicationDistributionSpec) => unknown, string]>([
  [
    'a missing jar on the additional classpath',
    (app) => app.classpath.additionalClasspath.from('gone.jar'),
    "classpath.additionalClasspath names 'gone.jar'",
  ],
  ['a name that Windows forbids', (app) => (app.applicationName = 'a:b'), "cannot carry 'bin/a:b.bat'"],
  ['a name that Windows reserves', (app) => (app.applicationName = 'aux'), "cannot carry 'bin/aux.bat'"],
  [
    'a generator that returns its text',
    (app) => (app.startScripts.unixStartScriptGenerator = { generateScript: () => '#!/bin/sh' }),
    'destination.write()',
  ],
  [
    'a path in place of a template',
    (app) => (app.startScripts.unixStartScriptGenerator.template = 'templates/start.sh'),
    'startScripts.unixTemplateFile',
  ],
  [
    'a misspelt generator setting',
    (app) => Object.assign(app.startScripts.unixStartScriptGenerator, { variable: {} }),
    "Did you mean 'variables'",
  ],
  [
    'quoting what is not set',
    (app) => (app.startScripts.unixStartScriptGenerator.template = 'java <%= it.quote(it.mainModule) %>'),
    'is undefined',
  ],
  [
    'printing an object',
    (app) => (app.startScripts.unixStartScriptGenerator.template = 'java <%= it.lines %>'),
    'afterHome',
  ],
])('%s gives no script', async ([, spoil, message]) => {
  const { project, dir } = demoProject({}, spoil);
  await expect(project.run(['installDist'])).rejects.toThrow(message);
  expect(existsSync(join(dir, 'build'))).toBe(false);
});

test('a classpath that is empty, or lacks a folder that it names, gets a warning', async () => {
  const project = new Project({ name: 'demo', dir: scratch() });
  const app = Object.assign(project.apply(applicationPlugin), { mainClass: 'demo.Main' });
  app.classpath.additionalClasspath.from('conf', project.files('absent').matching());
  expect((await project.run(['startScripts'])).resultOf('startScripts')?.warnings).toEqual([
    expect.stringContaining("names 'conf'"),
    expect.stringContaining('is empty'),
  ]);
});

test('a folder of jars on the classpath gets a warning', async () => {
  const { project } = demoProject({}, (app) => app.classpath.from('libs'));
  expect((await project.run(['startScripts'])).resultOf('startScripts')?.warnings).toEqual([
    expect.stringContaining('does not read the jars'),
  ]);
});

test('a bundled runtime ships without its dangling links, and must hold the program', async (context) => {
  need(context, 'sh');
  const { project, app, start, JAVA_HOME, home } = demoProject();
  symlinkSync('nowhere', join(JAVA_HOME, 'src.zip'));
  app.bundledRuntime = JAVA_HOME;
  await project.run(['installDist']);
  expect(start().program).toBe(join(home, 'runtime/bin/java'));
  app.bundledRuntime = 'libs';
  await expect(project.run(['installDist'])).rejects.toThrow(
    "bundledRuntime must be one folder that holds bin/java or bin/java.exe, but is 'libs'",
  );
});

describe('jars of one name', () => {
  const jars = {
    'shop/build/api.jar': 'shop',
    'bank/build/api.jar': 'bank',
    'copy/build/api.jar': 'bank',
    'bank/other/API.jar': 'other',
    'api-shop.jar': 'taken',
  };

  test.for([Object.keys(jars), Object.keys(jars).reverse()])(
    'all ship, once, under names that do not follow the order (%#)',
    async (order, context) => {
      need(context, 'sh');
      const { project, start, home, read } = demoProject(jars, (app) => app.classpath.from(order));
      await project.run(['installDist']);
      expect(readFiles(join(home, 'lib'))).toEqual({
        'z.jar': 'z',
        'a.jar': 'a',
        'api-shop.jar': 'taken',
        'API-other.jar': 'other',
        'api-build-bank.jar': 'bank',
        'api-build-shop.jar': 'shop',
      });
      const loaded = start()
        .args![1]!.split(':')
        .map((path) => read(path.slice(home.length)));
      expect(loaded).toEqual(['z', 'a', ...new Set(order.map((path) => jars[path as keyof typeof jars]))]);
    },
  );

  test('do not take the name of another jar', async () => {
    const { project, home } = demoProject({ 'x/a.jar': 'x', 'a-x.jar': 'own' }, (app) =>
      app.classpath.from('x/a.jar', 'a-x.jar'),
    );
    await project.run(['installDist']);
    expect(readFiles(join(home, 'lib'))).toEqual({
      'z.jar': 'z',
      'a-libs.jar': 'a',
      'a-x-2.jar': 'x',
      'a-x.jar': 'own',
    });
  });
});

describe('installDist', () => {
  const refused = {
    cause: { code: 'UNSAFE_DESTINATION', message: expect.stringContaining('no earlier install made it') },
  };

  test.for(['precious.txt', 'bin/demo', 'lib/z.jar'])('refuses a folder that holds a foreign %s', async (path) => {
    const { project, home } = demoProject({ [`build/install/demo/${path}`]: 'mine' });
    await expect(project.run(['installDist'])).rejects.toMatchObject(refused);
    expect(readFiles(home)).toEqual({ [path]: 'mine' });
  });

  test('accepts its own folder after the whole layout changed', async () => {
    const { project, app, home } = demoProject();
    await project.run(['installDist']);
    writeFiles(home, { 'logs/out.log': '' });
    app.startScripts.launchDir = 'launch';
    app.classpath.libraryDir = 'libraries';
    await project.run(['installDist']);
    expect(readdirSync(home)).toEqual(['launch', 'libraries']);
  });

  test("refuses its former folder once that holds someone else's files", async () => {
    const { project, home } = demoProject();
    await project.run(['installDist']);
    rmSync(home, { recursive: true });
    writeFiles(home, { 'precious.txt': 'mine' });
    await expect(project.run(['installDist'])).rejects.toMatchObject(refused);
  });

  test.for(['{', 'null', '{"version":2,"files":["bin/demo"]}'])(
    'with the record %s, trusts the build folder but not another',
    async (record) => {
      const { project, app, dir } = demoProject();
      const outside = join(scratch(), 'opt');
      const spoilRecords = () =>
        readdirSync(join(dir, '.slipway/installs')).forEach((name) =>
          writeFiles(dir, { [`.slipway/installs/${name}`]: record }),
        );
      await project.run(['installDist']);
      spoilRecords();
      app.defaultJvmOpts = ['-ea'];
      expect((await project.run(['installDist'])).outcomeOf('installDist')).toBe('EXECUTED');

      project.tasks.get('installDist', Sync).into(outside);
      await project.run(['installDist']);
      spoilRecords();
      await project.run(['installDist']);
      spoilRecords();
      writeFiles(outside, { 'data.db': 'mine' });
      await expect(project.run(['installDist'])).rejects.toMatchObject(refused);
    },
  );
});

describe('named distributions', () => {
  test('each has its own tasks, folder and archives', async (context) => {
    need(context, 'tar');
    const { project, dir } = demoProject({ 'manual/index.html': 'manual', 'src/docs/dist/NOTICE': 'notice' });
    const distributions = project.apply(distributionPlugin);
    distributions.add('docs', new DistributionSpec()).contents.from('manual');
    Object.assign(distributions.add('admin', new ApplicationDistributionSpec()), {
      mainClass: 'demo.Admin',
      baseName: 'tools',
    }).classpath.from('libs/a.jar');
    project.tasks.get('docsDistTar', Tar).compression = 'gzip';
    await project.run(['assemble', 'installDocsDist', 'installAdminDist']);
    expect(distributions.names).toEqual(['main', 'docs', 'admin']);
    expect(readdirSync(join(dir, 'build/distributions'))).toEqual([
      'demo-1.0.tar',
      'demo-1.0.zip',
      'demo-docs-1.0.tgz',
      'demo-docs-1.0.zip',
      'tools-1.0.tar',
      'tools-1.0.zip',
    ]);
    expect(Object.keys(readFiles(join(dir, 'build/install')))).toEqual([
      'demo-docs/NOTICE',
      'demo-docs/index.html',
      'tools/bin/demo-admin',
      'tools/bin/demo-admin.bat',
      'tools/lib/a.jar',
    ]);
    expect(execFileSync('tar', ['-tf', join(dir, 'build/distributions/demo-docs-1.0.tgz')], { encoding: 'utf8' })).toBe(
      'demo-docs-1.0/\ndemo-docs-1.0/NOTICE\ndemo-docs-1.0/index.html\n',
    );
  });

  test('two do not write to one place', async () => {
    const { project } = demoProject();
    project
      .apply(distributionPlugin)
      .add('docs', Object.assign(new DistributionSpec(), { baseName: 'demo' }))
      .contents.from('libs');
    await expect(project.run(['installDist', 'installDocsDist'])).rejects.toThrow("both write 'build/install/demo'");
    await expect(project.run(['distTar', 'docsDistTar'])).rejects.toThrow(
      "both write 'build/distributions/demo-1.0.tar'",
    );
    project.tasks.get('docsDistTar', Tar).archiveClassifier = 'docs';
    await project.run(['distTar', 'docsDistTar']);
  });

  test('a name is taken once', () => {
    const { project, app } = demoProject();
    expect(project.apply(distributionPlugin).get('main')).toBe(app);
    expect(() => project.apply(distributionPlugin).get('mian')).toThrow("Did you mean 'main'");
    expect(() => project.apply(nodeApplicationPlugin)).toThrow("already has a distribution named 'main'");
  });
});
