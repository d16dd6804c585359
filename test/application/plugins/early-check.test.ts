import { readdirSync } from 'node:fs';
import { ApplicationDistributionSpec } from 'slipway';
import { describe, expect, test } from 'vitest';
import { demoProject } from '../support.js';

describe('before anything is written', () => {
  test.for<[string, (app: ApplicationDistributionSpec) => unknown, RegExp]>([
    ['no main class', (app) => Object.assign(app, { mainClass: undefined }), /^mainClass .* undefined/],
    ['an empty main class', (app) => Object.assign(app, { mainClass: '' }), /^mainClass .* ''/],
    ['a missing jar', (app) => app.classpath.from('libs/gone.jar'), /^classpath names 'libs\/gone.jar'/],
    [
      'a missing jar among many',
      (app) => app.classpath.from([...'0123456789'].map((name) => `libs/${name}.jar`)),
      /^classpath names 'libs\/0.jar'/,
    ],
    [
      'a missing template',
      (app) => Object.assign(app.startScripts, { unixTemplateFile: 'start' }),
      /^startScripts.unixTemplateFile names 'start'/,
    ],
    [
      'a launch folder that climbs out',
      (app) => Object.assign(app.startScripts, { launchDir: 'a/../../bin' }),
      /^startScripts.launchDir .* 'a\/..\/..\/bin'/,
    ],
    [
      'an absolute library folder',
      (app) => Object.assign(app.classpath, { libraryDir: '/usr/lib' }),
      /^classpath.libraryDir .* '\/usr\/lib'/,
    ],
    ['a name that is a path', (app) => Object.assign(app, { applicationName: '../x' }), /^applicationName .* '..\/x'/],
    ['options that are no list', (app) => Object.assign(app, { defaultJvmOpts: '-ea' }), /^defaultJvmOpts .* '-ea'/],
    [
      'two ways to start',
      (app) => Object.assign(app, { executableJar: 'libs/a.jar' }),
      /^mainClass must be undefined while executableJar/,
    ],
    [
      'an unknown platform',
      (app) => Object.assign(app.startScripts, { platforms: ['linux'] }),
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
    ['a runtime that is null', (app) => Object.assign(app, { bundledRuntime: null }), /^bundledRuntime .* null/],
    [
      'a main class with arguments',
      (app) => Object.assign(app, { mainClass: 'demo.Main --serve' }),
      /^mainClass .* 'demo.Main --serve'/,
    ],
    ['a missing folder of classes', (app) => app.classpath.from('classes'), /^classpath names 'classes'/],
    ['a pattern in place of a path', (app) => app.classpath.from('libs/*.jar'), /matching/],
  ])('%s is refused', async ([, spoil, message]) => {
    const { project, dir } = demoProject({}, spoil);
    project.tasks.register('first', (task) =>
      task.doLast(({ fs }) => fs.writeFile('first.txt', '')).outputs.file('first.txt'),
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
    project.tasks.register('fetch', (task) => task.doLast(({ fs }) => fs.writeFile('fetched.jar', 'new')));
    await project.run(['fetch', 'installDist']);
    expect(read('lib/fetched.jar')).toBe('new');
  });
});
