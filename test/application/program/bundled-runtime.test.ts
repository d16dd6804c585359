import { symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { need } from '../../support/programs.js';
import { demoProject } from '../support.js';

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
