// The core classes meet without a project.
import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { pipeline } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import { brotliDecompressSync, createBrotliCompress } from 'node:zlib';
import {
  ApplicationDistributionSpec,
  applicationPlugin,
  ArchiveTask,
  CopySpec,
  nodeAdapters,
  nodeApplicationPlugin,
  Project,
  Sync,
  Task,
  TaskGraph,
  Zip,
} from 'slipway';
import { expect, test } from 'vitest';
import { diskProject, failureOf, memoryProject } from '../support/file-tasks.js';
import { need } from '../support/programs.js';
import { readFiles, scratch } from '../support/scratch.js';

function shop() {
  const jar = new Task('jar').doLast(({ fs }) => fs.writeFile('build/shop.jar', 'not really a jar'));
  jar.outputs.file('build/shop.jar');
  const app = Object.assign(new ApplicationDistributionSpec(), { applicationName: 'shop', mainClass: 'shop.Main' });
  app.classpath.from(jar);
  return app;
}

test('a task takes a whole application, with the tasks that build it and with later changes', async () => {
  const dir = scratch();
  const app = shop();
  const install = new Sync('install').into('build/home').with(app);
  const zip = new Zip('zip').with(() => app);
  const graph = new TaskGraph([install, zip]);

  await graph.execute({ dir });
  expect(Object.keys(readFiles(join(dir, 'build/home')))).toEqual(['bin/shop', 'bin/shop.bat', 'lib/shop.jar']);
  const bytes = await buffer(nodeAdapters().archives.zip(await app.entries({ dir })));
  expect(bytes.equals(readFileSync(join(dir, zip.archiveFile)))).toBe(true);

  expect((await graph.execute({ dir })).outcomeOf(install)).toBe('UP-TO-DATE');
  app.mainClass = 'shop.Other';
  await graph.execute({ dir });
  expect(readFiles(join(dir, 'build/home'))['bin/shop']).toContain('shop.Other');
});

test('the applications of other projects keep their own folders', async () => {
  const root = diskProject({
    'jvm/a.jar': 'jar',
    'cli/package.json': '{ "name": "@shop/till", "bin": "main.js" }',
    'cli/main.js': '',
  });
  const jvm = new Project({ name: 'jvm', parent: root }).apply(applicationPlugin);
  jvm.mainClass = 'a.Main';
  jvm.classpath.from('a.jar');
  const cli = new Project({ name: 'cli', parent: root }).apply(nodeApplicationPlugin).fromPackageJson();
  const all = root.tasks.create('all', Sync).into('build/all');
  all.with(jvm).into('tools', (spec) => spec.with(cli));

  await root.run([':all']);
  expect(Object.keys(readFiles(root.file('build/all')))).toEqual(
    expect.arrayContaining(['bin/jvm', 'lib/a.jar', 'tools/bin/till', 'tools/lib/main.js']),
  );
});

test('an application is no source, and cannot hold itself', async () => {
  const app = shop();
  expect(() => new CopySpec().from(app)).toThrow('with() in place of from()');
  app.contents.with(app);
  await expect(new TaskGraph([new Zip('zip').with(app)]).execute({ dir: scratch() })).rejects.toThrow('itself');
});

class TarBr extends ArchiveTask {
  archiveExtension = 'tar.br';

  encodeArchive(entries, timestamp, { archives }) {
    return pipeline(archives.tar(entries, { timestamp, compression: 'none' }), createBrotliCompress(), () => {});
  }
}

test('a subclass of ArchiveTask writes a format of its own', async (context) => {
  need(context, 'tar');
  const dir = scratch();
  const task = Object.assign(new TarBr('shop').with(shop()), { checksum: true });
  const graph = new TaskGraph([task]);

  expect((await graph.execute({ dir })).resultOf(task)).toMatchObject({ outcome: 'EXECUTED', warnings: [] });
  expect((await graph.execute({ dir })).outcomeOf(task)).toBe('UP-TO-DATE');
  const input = brotliDecompressSync(readFileSync(join(dir, 'build/distributions/shop.tar.br')));
  expect(execFileSync('tar', ['-xOf', '-', 'lib/shop.jar'], { input, encoding: 'utf8' })).toBe('not really a jar');
});

test.for([() => Buffer.from('whole'), async () => [], () => undefined])(
  'it must give a stream (%#)',
  async (encode) => {
    const { project } = await memoryProject();
    const task = Object.assign(project.tasks.create('pack', TarBr).addFile('a', ''), { encodeArchive: encode });
    expect(await failureOf(project, task)).toContain("What encodeArchive of task ':pack' gives must be a stream");
  },
);
