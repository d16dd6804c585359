import { buffer } from 'node:stream/consumers';
import fc from 'fast-check';
import { CopySpec, FileCollection } from 'slipway';
import { describe, expect, test, vi } from 'vitest';
import { scratch } from '../support/scratch.js';
import { world } from './support.js';

describe('selecting', () => {
  test('works on the disk with no project', async () => {
    const dir = scratch({ 'site/a.txt': 'abc' });
    expect(await new CopySpec().from('site').entries({ dir })).toMatchObject([
      { path: 'a.txt', type: 'file', size: 3, mode: 0o644, source: `${dir}/site/a.txt` },
    ]);
  });

  test('leaves nothing out unless asked', async () => {
    const { paths } = await world({
      'site/.git/HEAD': '',
      'site/.gitignore': '',
      'site/.DS_Store': '',
      'site/a~': '',
      'site/CVS/x': '',
    });
    expect(await paths(new CopySpec().from('site'))).toEqual([
      '.DS_Store',
      '.git/',
      '.git/HEAD',
      '.gitignore',
      'CVS/',
      'CVS/x',
      'a~',
    ]);
  });

  test('nests from, into and with, and follows later changes', async () => {
    const { paths } = await world({ 'a/1': '', 'b/2': '', 'c/3': '', README: '' });
    const shared = new CopySpec().into('shared');
    let top = 'early';
    const spec = new CopySpec()
      .into(() => top)
      .from('README', 'missing')
      .from('a', (a) => a.into('x/y'))
      .into('lib', (lib) => lib.from('b').with(shared));
    shared.from('c');
    top = 'late';
    expect(await paths(spec)).toEqual([
      'late/',
      'late/README',
      'late/lib/',
      'late/lib/2',
      'late/lib/shared/',
      'late/lib/shared/3',
      'late/x/',
      'late/x/y/',
      'late/x/y/1',
    ]);
  });

  test('tells a lazy source from a function that configures', async () => {
    const { paths } = await world({ a: '', b: '', c: '' });
    expect(
      await paths(
        new CopySpec()
          .from('a', () => 'b')
          .from(
            () => 'c',
            (spec) => spec.into('d'),
          ),
      ),
    ).toEqual(['a', 'b', 'd/', 'd/c']);
  });

  test('takes globs and predicates, and a nested spec narrows those around it', async () => {
    const { paths } = await world({
      's/a.txt': '',
      's/a.log': '',
      's/d/b.txt': '',
      's/d/[x].txt': '',
      's/skip/c.txt': '',
      's/e/e.txt': '',
    });
    const spec = new CopySpec()
      .include('**/*.txt')
      .exclude(({ name, isDirectory }) => isDirectory && name === 'skip')
      .from('s', (s) => s.include('a.*', 'd/', 'skip/').exclude('**/[x].txt'));
    expect(await paths(spec)).toEqual(['a.txt', 'd/', 'd/b.txt']);
  });

  test('keeps the layout of a tree, and takes a deferred collection', async () => {
    const { paths } = await world({ 's/d/a.txt': '', 's/d/a.log': '', 'far/b.jar': '' });
    expect(
      await paths(
        new CopySpec().from(
          new FileCollection('s').matching({ include: ['**/*.txt'] }),
          FileCollection.deferred(async () => ['far/b.jar']),
        ),
      ),
    ).toEqual(['b.jar', 'd/', 'd/a.txt']);
  });

  test.for(['tmp1/', 'tmp*/', '**/tmp*/**', '*/'])('excluding %s leaves no empty folder', async (pattern) => {
    const { paths } = await world({ 's/tmp1/a': '', 's/tmp.txt': '' });
    expect(await paths(new CopySpec().from('s').exclude(pattern))).toEqual(['tmp.txt']);
  });

  test('does not enter a folder that is deeper than any include', async () => {
    const { paths, fs } = await world({ 's/a.md': '', 's/d/b.md': '', 's/d/e/c.md': '' });
    const readdir = vi.spyOn(fs, 'readdir');
    expect(await paths(new CopySpec().from('s').include('*.md', '*/b.*'))).toEqual(['a.md', 'd/', 'd/b.md']);
    expect(readdir.mock.calls.flat()).toEqual(['/project/s', '/project/s/d']);
  });

  test('refuses a glob as a source, unless a file has that name', async () => {
    const { failure, paths } = await world({ 's/a.txt': '', 's/*.md': '' });
    expect(await failure(new CopySpec().from('s/*.txt'))).toMatch(
      /^INVALID_SETTING: The source '.*' looks like a pattern/,
    );
    expect(await paths(new CopySpec().from('s/*.md'))).toEqual(['*.md']);
  });

  test('refuses an async predicate, whose promise would count as true', async () => {
    const { failure } = await world({ 's/a': '' });
    expect(await failure(new CopySpec().from('s').exclude((async () => false) as never))).toMatch(
      /^INVALID_SETTING: .*predicate.*a promise/,
    );
  });

  test.for([{ includes: ['*.log'] }, '*.log', ['*.log'], () => false, null])(
    'matching refuses what it would take for all files (%#)',
    (patterns) => {
      expect(() => new FileCollection('s').matching(patterns as never)).toThrow(
        expect.objectContaining({ code: 'INVALID_SETTING' }),
      );
    },
  );

  test.for<[(spec: CopySpec) => unknown, RegExp]>([
    [(spec) => spec.from('s', (async (nested: CopySpec) => nested.exclude('secret')) as never), /returned a promise/],
    [(spec) => spec.from(new CopySpec() as never), /with\(\)/],
    [(spec) => spec.rename('(.*)-SNAPSHOT', '$1'), /Pass a RegExp/],
    [(spec) => spec.rename('\\.txt', '.md'), /Pass a RegExp/],
    [(spec) => spec.rename(undefined as never, 'x'), /pattern given to rename/],
    [(spec) => spec.expand(new Map([['a', 1]])), /a property for each name/],
  ])('refuses a call that would do nothing (%#)', ([call, message]) => {
    expect(() => call(new CopySpec())).toThrow(message);
  });

  test('keeps empty folders unless told not to', async () => {
    const { fs, paths } = await world({ 's/full/a': '' });
    await fs.mkdir('/project/s/empty/deeper');
    const spec = new CopySpec().from('s');
    expect(await paths(spec)).toEqual(['empty/', 'empty/deeper/', 'full/', 'full/a']);
    spec.includeEmptyDirs = false;
    expect(await paths(spec)).toEqual(['full/', 'full/a']);
  });

  test('adds given content, which patterns do not touch', async () => {
    const { entries } = await world();
    const spec = new CopySpec()
      .include('*.none')
      .addFile('a', 'é')
      .addFile(() => 'b', Uint8Array.of(0, 255), { mode: 0o755 })
      .addFile('c', async ({ dir }) => dir);
    const found = await Promise.all(
      (await entries(spec)).map(async (entry) => [
        entry.path,
        entry.size,
        entry.mode,
        (await buffer(entry.read())).toString('latin1'),
      ]),
    );
    expect(found).toEqual([
      ['a', 2, 0o644, '\xc3\xa9'],
      ['b', 2, 0o755, '\0\xff'],
      ['c', 8, 0o644, '/project'],
    ]);
  });

  test('refuses a spec that includes itself', async () => {
    const spec = new CopySpec();
    spec.with(new CopySpec().with(spec));
    expect(await (await world()).failure(spec)).toMatch(/^INVALID_SETTING: .*includes itself/);
  });

  test('gives one sorted list, with each folder before its content, in whatever order the files come', async () => {
    const { paths } = await world();
    const path = fc
      .array(fc.constantFrom('a', 'a.b', 'a-', 'B', 'é', '\u{1F600}', '\uFF5E'), { maxLength: 3 })
      .map((parts) => [...parts, 'f'].join('/'));
    await fc.assert(
      fc.asyncProperty(fc.uniqueArray(path, { minLength: 1 }), async (names) => {
        const specOf = (order: string[]) => order.reduce((spec, name) => spec.addFile(name, ''), new CopySpec());
        const found = await paths(specOf(names));
        expect(found).toEqual(await paths(specOf(names.toReversed())));
        expect(found).toEqual(found.toSorted((a, b) => Buffer.compare(Buffer.from(a), Buffer.from(b))));
        for (const name of found) if (/\/./.test(name)) expect(found).toContain(name.replace(/[^/]+\/?$/u, ''));
      }),
      { seed: 5 },
    );
  });
});
