import { mkdirSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { WriteProperties } from 'slipway';
import { describe, expect, test } from 'vitest';
import { diskProject, memoryProject, outcomeOf, output, runTask } from '../../support/file-tasks.js';
import { need } from '../../support/programs.js';
import { scratch } from '../../support/scratch.js';
import { AWKWARD } from '../processes/support.js';

describe('WriteProperties', () => {
  test('writes sorted lines with no date', async () => {
    const { project, fs } = await memoryProject();
    const task = Object.assign(project.tasks.create('info', WriteProperties), {
      destinationFile: 'build/info',
      comment: 'one\ntwo=2',
      properties: { b: () => project.version, a: 1, none: undefined, C: true },
    });
    await runTask(project, task);
    expect(await fs.readText('/project/build/info')).toBe('# one\n# two=2\nC=true\na=1\nb=1.0\n');
    expect(await outcomeOf(project, task)).toBe('UP-TO-DATE');
  });

  test('Java reads back every key and value', async (context) => {
    need(context, 'java');
    const texts = [...AWKWARD, '  lead', 'trail  ', '=a', ':b', '!c', '\tt\r\f', '\\u0041', '\0\x7f\xff'];
    const project = diskProject();
    await runTask(
      project,
      Object.assign(project.tasks.create('info', WriteProperties), {
        destinationFile: 'info',
        comment: 'a\rb=c\\',
        properties: Object.fromEntries(texts.map((text) => [text, text])),
      }),
    );
    const dir = scratch({
      'Load.java': `public class Load { public static void main(String[] args) throws Exception {
        var properties = new java.util.Properties(); properties.load(new java.io.FileInputStream(args[0]));
        for (String key : properties.stringPropertyNames()) {
          var file = java.nio.file.Files.createTempFile(java.nio.file.Path.of("out"), "", "");
          java.nio.file.Files.writeString(file, key + "|" + properties.get(key));
        }
      } }`,
    });
    mkdirSync(join(dir, 'out'));
    output('java', ['Load.java', project.file('info')], { cwd: dir });
    expect(
      readdirSync(join(dir, 'out'))
        .map((name) => readFileSync(join(dir, 'out', name), 'utf8'))
        .sort(),
    ).toEqual(texts.map((text) => `${text}|${text}`).sort());
  });
});
