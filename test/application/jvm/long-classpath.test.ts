import { readFileSync, renameSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { need } from '../../support/programs.js';
import { compile, demoProject, PROBE } from '../support.js';
import { jarOf, launch, probeProject } from './support.js';

test('2,000 jars with long names start in order, and every batch line fits', async (context) => {
  need(context, 'java', 'javac');
  const classes = compile(PROBE);
  // Against the order of their names, and with characters that a URL must escape.
  const names = Array.from({ length: 2000 }, (_, index) => `${`${(index * 7) % 2000} +%#é-`.padEnd(76, 'x')}.jar`);
  const files: Record<string, string | Buffer> = { 'conf/found.txt': 'configured' };
  for (const name of names) files[`jars/${name}`] = await jarOf(name.split(' ')[0]!);
  const { project, home, dir } = probeProject(files, (app) => {
    app.mainClass = 'probe.Main';
    app.classpath
      .from(
        classes,
        names.map((name) => `jars/${name}`),
      )
      .additionalClasspath.from('conf', (spec) => spec.into('conf'));
  });
  await project.run(['installDist']);
  const moved = join(dir, 'long home '.padEnd(199 - dir.length, 'h'));
  renameSync(home, moved);
  expect(launch(join(moved, 'bin/probe'), [], { LC_ALL: 'C.UTF-8' }).trim().split('\n').slice(1)).toEqual([
    ...names.map((name) => name.split(' ')[0]),
    'configured',
  ]);
  const lines = readFileSync(join(moved, 'bin/probe.bat'), 'utf8').replaceAll('%APP_HOME%', moved).split('\r\n');
  expect(Math.max(...lines.map((line) => line.length))).toBeLessThan(8191);
});

test('a classpath that only cmd.exe has no room for stays plain on Unix', async (context) => {
  need(context, 'sh');
  const jars = Array.from({ length: 100 }, (_, index) => `many/${index}.jar`);
  const { project, start } = demoProject(Object.fromEntries(jars.map((jar) => [jar, jar])), (app) =>
    app.classpath.from(jars),
  );
  await project.run(['installDist']);
  expect(start().args?.[1]?.split(':')).toHaveLength(102);
});
