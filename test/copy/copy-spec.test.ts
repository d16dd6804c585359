import { buffer } from 'node:stream/consumers';
import fc from 'fast-check';
import { CopySpec, FileCollection, type SlipwayError } from 'slipway';
import { describe, expect, test, vi } from 'vitest';
import { memoryProject } from '../support/file-tasks.js';
import { scratch } from '../support/scratch.js';

async function world(files: Record<string, string | Uint8Array> = {}) {
  const { adapters, fs } = await memoryProject(files);
  const warnings: string[] = [];
  const ignore = () => undefined;
  const logger = {
    debug: ignore,
    info: ignore,
    lifecycle: ignore,
    quiet: ignore,
    error: ignore,
    warn: (message: string) => void warnings.push(message),
  };
  const entries = (spec: CopySpec) => spec.entries({ ...adapters, logger });
  return {
    fs,
    warnings,
    entries,
    paths: async (spec: CopySpec) =>
      (await entries(spec)).map(({ path, type }) => (type === 'directory' ? `${path}/` : path)),
    modes: async (spec: CopySpec) =>
      Object.fromEntries((await entries(spec)).map(({ path, mode }) => [path, mode.toString(8)])),
    bytes: async (spec: CopySpec) => buffer((await entries(spec)).find(({ type }) => type === 'file')!.read()),
    failure: (spec: CopySpec) =>
      entries(spec).then(
        () => 'no failure',
        (error: SlipwayError) => `${error.code}: ${error.message}`,
      ),
  };
}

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

describe('changing files', () => {
  test('renames by pattern, text or function, inner spec first', async () => {
    const { paths } = await world({ 's/d.in/a.conf.in': '', 's/keep': '' });
    const spec = new CopySpec()
      .rename((name) => (name === 'keep' ? undefined : name.toUpperCase()))
      .from('s', (s) => s.rename(/(.*)\.in$/, '$1').rename('.conf', '.cfg'));
    expect(await paths(spec)).toEqual(['d.in/', 'd.in/A.CFG', 'keep']);
  });

  test('eachFile moves, excludes and sets modes, relative to its own spec, and leaves no emptied folder', async () => {
    const { modes } = await world({ 's/deep/er/run.sh': '', 's/deep/drop': '' });
    const seen: unknown[] = [];
    const spec = new CopySpec().into('top').from('s', (s) =>
      s
        .into('bin')
        .filesMatching('**/drop', (file) => file.exclude())
        .eachFile((file) => {
          seen.push([file.source, file.sourcePath, file.path]);
          file.path = file.name;
          file.mode = 0o700;
        }),
    );
    expect(await modes(spec)).toEqual({ top: '755', 'top/bin': '755', 'top/bin/run.sh': '700' });
    expect(seen).toEqual([['/project/s/deep/er/run.sh', 'deep/er/run.sh', 'deep/er/run.sh']]);
  });

  test('eachFile cannot set a property that does not exist, or give a file the path of a folder', async () => {
    const { failure } = await world({ a: '' });
    expect(
      await failure(new CopySpec().from('a').eachFile((file) => Object.assign(file, { relativePath: 'b' }))),
    ).toContain('relativePath');
    expect(await failure(new CopySpec().from('a').eachFile((file) => (file.path = 'lib/')))).toMatch(
      /^INVALID_SETTING: .*the path of a file/,
    );
    expect(await failure(new CopySpec().addFile('logs/', ''))).toMatch(/^INVALID_SETTING: .*the path of a file/);
  });

  test('normalises modes but keeps the execute bit', async () => {
    const { fs, modes } = await world({ 's/d/a': '', 's/b': '', 's/c': '' });
    for (const [path, mode] of Object.entries({ 'd/a': 0o600, b: 0o4700, c: 0o666, d: 0o700 })) {
      await fs.chmod(`/project/s/${path}`, mode);
    }
    expect(await modes(new CopySpec().from('s'))).toEqual({ b: '755', c: '644', d: '755', 'd/a': '644' });
  });

  test('the innermost mode wins, and reaches no folder around its spec', async () => {
    const { modes } = await world({ 'keys/d/k': '', 'pub/p/q': '' });
    const spec = new CopySpec()
      .into('top')
      .from('keys', (keys) => Object.assign(keys.into('secret'), { fileMode: 0o600, dirMode: 0o700 }))
      .from('pub');
    Object.assign(spec, { fileMode: 0o664, dirMode: 0o775 });
    expect(await modes(spec)).toEqual({
      top: '775',
      'top/p': '775',
      'top/p/q': '664',
      'top/secret': '700',
      'top/secret/d': '700',
      'top/secret/d/k': '600',
    });
  });

  test.for([
    { fileMode: 644 },
    { dirMode: '755' },
    { duplicatesStrategy: 'EXCLUDE' },
    { symlinks: true },
    { filteringCharset: 'ebcdic' },
    { includeEmptyDirs: 0 },
  ])('names the bad setting in %o', async (setting) => {
    expect(await (await world()).failure(Object.assign(new CopySpec(), setting))).toMatch(
      `INVALID_SETTING: ${Object.keys(setting)[0]} must be`,
    );
  });
});

describe('filters', () => {
  const utf16 = (text: string) => Buffer.from(`\uFEFF${text}`, 'utf16le');

  test('run in order over the whole text', async () => {
    const { bytes } = await world({ a: 'one\r\ntwo' });
    const spec = new CopySpec()
      .filter(async (text, path) => `${path}:${text}`)
      .from('a', (a) => a.filter((text) => text.toUpperCase()).rename('a', 'b'));
    expect(String(await bytes(spec))).toBe('b:ONE\r\nTWO');
  });

  test('expand inserts values as they are, and evaluates nothing', async () => {
    const { bytes } = await world({
      a: '${v} ${app.port} ${a.b} ${lazy} $${v} $v ${PORT:-80} ${1+1} <%FILE% C:\\${app.port}\r\n',
    });
    const spec = new CopySpec()
      .from('a')
      .expand({ v: '<&$&${v}>', app: { port: 80 }, 'a.b': false, lazy: () => 'late' });
    expect(String(await bytes(spec))).toBe('<&$&${v}> 80 false late ${v} $v ${PORT:-80} ${1+1} <%FILE% C:\\80\r\n');
  });

  test('expand takes other delimiters', async () => {
    const { bytes } = await world({ a: '@v@@v@ ${v} me@example.com' });
    expect(String(await bytes(new CopySpec().from('a').expand({ v: 1 }, { delimiters: ['@', '@'] })))).toBe(
      '11 ${v} me@example.com',
    );
  });

  test.for([
    ['a\r\n${verison}', "Cannot filter 'a'. ${verison} in line 2 has no value. Did you mean 'version'?"],
    ['${constructor}', '${constructor} in line 1 has no value.'],
    ['${app}', '${app} in line 1 is {"port":80}, not text or a number.'],
  ])('expand refuses %j', async ([text, message]) => {
    expect(
      await (await world({ a: text! })).failure(new CopySpec().from('a').expand({ version: 1, app: { port: 80 } })),
    ).toContain(message);
  });

  test.for<[string, (text: string) => Buffer]>([
    ['UTF-8 with a mark', (text) => Buffer.from(`\uFEFF${text}`)],
    ['UTF-16LE', utf16],
    ['UTF-16BE', (text) => utf16(text).swap16()],
  ])('%s comes back in its own encoding, and the filter sees no mark', async ([, encode]) => {
    const { bytes } = await world({ a: encode('é=${v}\r\n') });
    expect(
      await bytes(
        new CopySpec()
          .from('a')
          .expand({ v: '€' })
          .filter((text) => `[${text}]`),
      ),
    ).toEqual(encode('[é=€\r\n]'));
  });

  test('Latin-1 is refused by name until it is asked for', async () => {
    const { bytes, failure } = await world({ a: Buffer.from('é=${v}', 'latin1') });
    const values = { v: 'ü' };
    const spec = new CopySpec().from('a').expand(values);
    expect(await failure(spec)).toMatch(
      /^FILTER_FAILED: Cannot filter 'a'. It is not UTF-8 text. Set filteringCharset/,
    );
    spec.filteringCharset = 'latin1';
    expect(await bytes(spec)).toEqual(Buffer.from('é=ü', 'latin1'));
    values.v = '€';
    expect(await failure(spec)).toContain("'€', which Latin-1 lacks");
  });

  test('a binary file is never mangled', async () => {
    const { failure, paths } = await world({ 's/logo.png': Uint8Array.of(0x89, 0x50, 0, 0xff), 's/a.txt': '' });
    expect(await failure(new CopySpec().from('s').expand({}))).toContain("Cannot filter 's/logo.png'");
    expect(await paths(new CopySpec().from('s').filesMatching('*.txt', (file) => file.expand({})))).toEqual([
      'a.txt',
      'logo.png',
    ]);
  });

  test('a filter that returns nothing is an error, not an empty file', async () => {
    expect(
      await (await world({ a: 'x' })).failure(new CopySpec().from('a').filter(() => undefined as never)),
    ).toContain('must be a string, but is undefined');
  });
});

describe('clashes', () => {
  const twins = { 'a/x.txt': 'one', 'b/x.txt': 'two' };

  test('two different files at one path are an error that names both', async () => {
    expect(await (await world(twins)).failure(new CopySpec().from('a', 'b'))).toMatch(
      /^DUPLICATE_ENTRY: .*'x.txt': 'a\/x.txt' and 'b\/x.txt'/,
    );
  });

  test.for([
    ['exclude', 'one', 0],
    ['include', 'two', 0],
    ['warn', 'two', 1],
  ] as const)("the strategy '%s' keeps '%s'", async ([duplicatesStrategy, text, count]) => {
    const { bytes, warnings } = await world(twins);
    expect(String(await bytes(Object.assign(new CopySpec().from('a', 'b'), { duplicatesStrategy })))).toBe(text);
    expect(warnings).toHaveLength(count);
  });

  test('the same file twice, or the same content, is no clash, but two renderings of one file are', async () => {
    const { paths, failure } = await world({ 'a/x': 'same', 'b/x': 'same' });
    expect(await paths(new CopySpec().from('a', 'a/x', 'b').addFile('x', 'same'))).toEqual(['x']);
    expect(await failure(new CopySpec().from('a').from('a', (a) => a.filter(() => 'diff')))).toMatch(
      /^DUPLICATE_ENTRY/,
    );
  });

  test('the same content with another mode is a clash, so that no execute bit is lost', async () => {
    const { failure, modes } = await world({ 'bin/run': '' });
    const spec = new CopySpec().from('bin').from('bin/run', (run) => (run.fileMode = 0o755));
    expect(await failure(spec)).toMatch(/^DUPLICATE_ENTRY: .*mode 0o644 and .*mode 0o755/);
    expect(await modes(Object.assign(spec, { duplicatesStrategy: 'include' }))).toEqual({ run: '755' });
  });

  test('a file or link where a folder goes is an error under any strategy', async () => {
    const { fs, failure } = await world({ 'a/x': '', 'b/x/y': '' });
    await fs.symlink('/elsewhere', '/project/c/x');
    const settings = { duplicatesStrategy: 'exclude', symlinks: 'preserve' };
    expect(await failure(Object.assign(new CopySpec().from('a', 'b'), settings))).toMatch(
      /^DUPLICATE_ENTRY: 'x' would be both a file and a folder.*a\/x.*b\/x\/y/,
    );
    expect(await failure(Object.assign(new CopySpec().from('b', 'c'), settings))).toMatch(
      /^DUPLICATE_ENTRY: 'x' would be both/,
    );
  });

  test('names that differ only in case get one warning', async () => {
    const { paths, warnings } = await world({ 's/Docs/a': '', 's/docs/a': '', 's/other': '' });
    expect(await paths(new CopySpec().from('s'))).toHaveLength(5);
    expect(warnings).toEqual([expect.stringMatching(/'Docs' and 'docs' differ only in case/)]);
  });

  test.for(['/etc/x', '../x', 'a/../../x', '..', 'C:/x', 'c:x', '..\\x', '\\\\host\\share'])(
    '%s is refused wherever a path is given',
    async (path) => {
      const { failure } = await world({ a: '' });
      const specs = [
        new CopySpec().from('a').into(path),
        new CopySpec().addFile(path, ''),
        new CopySpec().from('a').rename(() => path),
        new CopySpec().from('a').eachFile((file) => (file.path = path)),
      ];
      for (const spec of specs) {
        expect(await failure(new CopySpec().into('top/deep').with(spec))).toMatch(
          /^UNSAFE_PATH: .* must be a relative path/,
        );
      }
    },
  );

  test('harmless dots and slashes are tidied', async () => {
    expect(
      await (await world()).paths(new CopySpec().into('./a//b/../c/').into('.', (spec) => spec.addFile('./..d', ''))),
    ).toEqual(['a/', 'a/c/', 'a/c/..d']);
  });
});

describe('symlinks', () => {
  async function linked(links: Record<string, string>) {
    const found = await world({ 's/file': 'text', 'other/o': '' });
    for (const [path, target] of Object.entries(links)) await found.fs.symlink(target, `/project/${path}`);
    return found;
  }

  test('are followed by default, and preserved on request', async () => {
    const { entries, paths } = await linked({ 's/toFile': 'file', 's/toDir': '../other', named: 's' });
    const spec = new CopySpec().from('named');
    expect(await paths(spec)).toEqual(['file', 'toDir/', 'toDir/o', 'toFile']);
    spec.symlinks = 'preserve';
    expect(await entries(spec)).toMatchObject([
      { type: 'file' },
      { type: 'symlink', linkTarget: '../other' },
      { type: 'symlink', linkTarget: 'file' },
    ]);
  });

  test.for([
    ['gone', 'nothing'],
    ['bad', 'a loop of links'],
    ['.', 'a folder that holds it'],
  ])('one to %s fails by name, unless it is excluded or preserved', async ([target, problem]) => {
    const { failure, paths, entries } = await linked({ 's/bad': target! });
    expect(await failure(new CopySpec().from('s'))).toContain(
      `BROKEN_SYMLINK: Cannot follow the symlink 's/bad' (to '${target}'): it leads to ${problem}.`,
    );
    expect(await paths(new CopySpec().from('s').exclude('bad'))).toEqual(['file']);
    expect(await paths(new CopySpec().from('s').filesMatching('bad', (file) => file.exclude()))).toEqual(['file']);
    expect((await entries(Object.assign(new CopySpec().from('s'), { symlinks: 'preserve' })))[0]).toMatchObject({
      path: 'bad',
      linkTarget: target,
    });
  });

  test('a dangling link that is named as a source is not taken for a missing source', async () => {
    expect(await (await linked({ 'app.jar': 'gone.jar' })).failure(new CopySpec().from('app.jar'))).toMatch(
      /^BROKEN_SYMLINK/,
    );
  });
});
