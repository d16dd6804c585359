import { chmodSync, linkSync, mkdirSync, readlinkSync, statSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { diskProject, noise, output, runTask } from '../../support/file-tasks.js';
import { need } from '../../support/programs.js';
import { scratch } from '../../support/scratch.js';
import { MiB, kinds, everyKind, digests, bytesOf } from './archive-support.js';

describe('other tools read', () => {
  const unpackers: Record<string, (file: string, dir: string) => string[]> = {
    unzip: (file, dir) => ['-q', file, '-d', dir],
    '7z': (file, dir) => ['x', `-o${dir}`, file],
    bsdtar: (file, dir) => ['-xf', file, '-C', dir],
    tar: (file, dir) => ['-xf', file, '-C', dir],
    python3: (file, dir) => ['-m', file.endsWith('.zip') ? 'zipfile' : 'tarfile', '-e', file, dir],
    java: (file, dir) => [join(import.meta.dirname, 'fixtures/ReadZip.java'), file, dir],
  };
  const readers = {
    zip: 'unzip 7z bsdtar python3 java',
    stored: 'unzip 7z bsdtar python3 java',
    tar: 'tar bsdtar 7z python3',
    tgz: 'tar bsdtar python3',
  };
  const awkward = {
    '@list': 'at',
    '-rf': 'dash',
    'with space/ü/日本語 😀.txt': 'wide',
    empty: '',
    ['n'.repeat(100)]: 'fills the field',
    ['l'.repeat(200)]: 'long',
    [`${'d'.repeat(120)}/${'é'.repeat(100)}/${'f'.repeat(101)}`]: 'deep',
    [`${'p'.repeat(90)}/${'q'.repeat(90)}`]: 'split',
    'sizes/512': noise(512),
    'sizes/medium': noise(100_000),
    'sizes/block': noise(MiB),
    'sizes/two blocks': noise(2 * MiB),
    'sizes/large': noise(3 * MiB + 1),
    'run.sh': '#!/bin/sh\n',
  };

  test.for(everyKind.flatMap((kind) => readers[kind].split(' ').map((tool) => [kind, tool] as const)))(
    '%s with %s',
    async ([kind, tool], context) => {
      need(context, tool);
      const site = scratch(awkward);
      for (const name of ['hard1', 'hard2', 'sizes/hard3']) linkSync(join(site, 'sizes/medium'), join(site, name));
      mkdirSync(join(site, 'hollow'));
      chmodSync(join(site, 'run.sh'), 0o700);
      const project = diskProject();
      const task = kinds[kind](project).from(site);
      await runTask(project, task);
      const dir = scratch();
      output(tool, unpackers[tool]!(task.archiveFile, dir));
      expect(digests(dir)).toEqual(digests(site));
      expect(statSync(join(dir, 'hollow')).isDirectory()).toBe(true);
      if (tool !== 'java' && tool !== 'python3') expect(statSync(join(dir, 'run.sh')).mode & 0o100).toBe(0o100);
    },
  );

  test.for([
    ['zip', 'unzip'],
    ['zip', 'bsdtar'],
    ['tgz', 'tar'],
    ['tar', 'bsdtar'],
  ] as const)('the preserved links of %s with %s', async ([kind, tool], context) => {
    need(context, tool);
    const project = diskProject({ 'site/a': '' });
    const targets = { short: 'a', long: `${'x'.repeat(150)}/é` };
    for (const [name, target] of Object.entries(targets)) symlinkSync(target, project.file(`site/${name}`));
    const task = Object.assign(kinds[kind](project).from('site'), { symlinks: 'preserve' as const });
    await runTask(project, task);
    const dir = scratch();
    output(tool, unpackers[tool]!(task.archiveFile, dir));
    expect({ short: readlinkSync(join(dir, 'short')), long: readlinkSync(join(dir, 'long')) }).toEqual(targets);
  });

  test('names and modes exactly as they were given', async (context) => {
    need(context, 'tar', 'zipinfo');
    const name = 'n'.repeat(100);
    const listings: string[] = [];
    for (const [kind, tool, args] of [
      ['tar', 'tar', ['-tvf']],
      ['zip', 'zipinfo', []],
    ] as const) {
      const project = diskProject();
      const task = Object.assign(
        kinds[kind](project).addFile(name, '', { mode: 0o666 }).addFile('d/key', '', { mode: 0o400 }),
        { dirMode: 0o777 },
      );
      await runTask(project, task);
      listings.push(
        output(tool, [...args, task.archiveFile])
          .match(/^[-d]r.*/gm)!
          .map((line) => line.replace(/ .* /, ' '))
          .join(),
      );
    }
    expect(listings).toEqual(Array(2).fill(`drwxrwxrwx d/,-r-------- d/key,-rw-rw-rw- ${name}`));
  });

  test('level 0 stores large files too, and higher levels are smaller', async (context) => {
    need(context, 'zipinfo');
    const text = Array.from({ length: 150_000 }, (_, i) => `line ${(i * i) % 9973} of the text\n`).join('');
    const project = diskProject({ 'site/large': text, 'site/small': text.slice(0, 5000) });
    const zip = kinds.zip(project).from('site');
    const sizes: number[] = [];
    for (const level of [9, 1, 0]) sizes.push((await bytesOf(project, Object.assign(zip, { level }))).length);
    expect(sizes[0]).toBeLessThan(sizes[1]!);
    expect(sizes[1]).toBeLessThan(text.length / 2);
    expect(output('zipinfo', [zip.archiveFile]).match(/ stor /g)).toHaveLength(2);
  });

  test('the checksum, with sha256sum', async (context) => {
    need(context, 'sha256sum');
    const project = diskProject({ a: 'a' });
    const zip = Object.assign(kinds.zip(project).from('a'), { checksum: true });
    for (const name of ['my shop.zip', 'renamed.zip']) {
      zip.archiveFile = `out/${name}`;
      await runTask(project, zip);
      expect(output('sha256sum', ['--check', '--strict', `${name}.sha256`], { cwd: project.file('out') })).toBe(
        `${name}: OK\n`,
      );
    }
  });
});
