import { readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { Sync } from 'slipway';
import { describe, expect, test } from 'vitest';
import { readFiles, scratch, writeFiles } from '../../support/scratch.js';
import { demoProject } from '../support.js';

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
