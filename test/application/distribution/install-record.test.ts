import { cpSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { Sync } from 'slipway';
import { describe, expect, test } from 'vitest';
import { repository } from '../../support/consumer.js';
import { readFiles, writeFiles } from '../../support/scratch.js';
import { demoProject } from '../support.js';

const refused = { cause: { code: 'UNSAFE_DESTINATION' } };
const INSTALLED = ['bin/demo', 'bin/demo.bat', 'lib/a.jar', 'lib/z.jar'];

// The samples were written by a release: of an install in opt/demo, and of one in opt/cut that failed.
// They never change.
test.for<[string, string[]]>([
  ['opt/demo', ['jars/a.jar', 'jars/z.jar', 'launch/demo', 'launch/demo.bat', 'logs/out.log']],
  ['opt/cut', ['jars/a.jar']],
])('a record in format 1 still claims %s', async ([folder, files]) => {
  const { project, dir } = demoProject(Object.fromEntries(files.map((path) => [`${folder}/${path}`, 'old'])));
  project.tasks.get('installDist', Sync).into(folder);
  await expect(project.run(['installDist'])).rejects.toMatchObject(refused);
  cpSync(join(repository, 'test/fixtures/formats/install-record-1'), join(dir, '.slipway/installs'), {
    recursive: true,
  });
  await project.run(['installDist']);
  expect(Object.keys(readFiles(join(dir, folder)))).toEqual(INSTALLED);
});

describe('outside the build folder', () => {
  async function installed(files: Record<string, string> = {}) {
    const demo = demoProject(files);
    const home = join(demo.dir, 'opt');
    demo.project.tasks.get('installDist', Sync).into(home);
    await demo.project.run(['installDist']);
    return { ...demo, home };
  }

  test('a familiar name does not give another program away', async () => {
    const { project, home } = await installed({ 'src/dist/README.md': 'ours', 'src/dist/LICENSE': 'common' });
    const theirs = { LICENSE: 'common', 'README.md': 'theirs', 'data.db': 'precious' };
    rmSync(home, { recursive: true });
    writeFiles(home, theirs);
    await expect(project.run(['installDist'])).rejects.toMatchObject(refused);
    expect(readFiles(home)).toEqual(theirs);
  });

  test('an install stays ours when it is used, edited and short of a file', async () => {
    const { project, home } = await installed();
    rmSync(join(home, 'bin/demo.bat'));
    writeFiles(home, { 'bin/demo': 'edited', 'logs/out.log': '' });
    await project.run(['installDist']);
    expect(Object.keys(readFiles(home))).toEqual(INSTALLED);
  });
});
