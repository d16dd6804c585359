import { join } from 'node:path';
import { Javadoc } from 'slipway/java';
import { beforeEach, expect, test } from 'vitest';
import { javaClass } from '../../support/java.js';
import { javaProject } from '../../support/maven.js';
import { need } from '../../support/programs.js';
import { readFiles } from '../../support/scratch.js';

beforeEach((context) => need(context, 'javac'));

test('javadoc documents the main sources, under a title that stays text', async () => {
  const { project, dir } = javaProject(javaClass('A', '/** Says grüß. */ public void greet() {}'));
  project.tasks.get('javadoc', Javadoc).title = '@a <b> & c';
  await project.run(['javadoc']);
  const pages = readFiles(join(dir, 'build/docs/javadoc'));
  expect(pages['demo/A.html']).toContain('Says grüß.');
  expect(Object.values(pages).join()).not.toContain('<b> & c');
});
