import { CopySpec } from 'slipway';
import { describe, expect, test } from 'vitest';
import { world } from './support.js';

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
    expect(
      await failure(
        new CopySpec().from('a').eachFile((file) => {
          file.path = 'lib/';
        }),
      ),
    ).toMatch(/^INVALID_SETTING: .*the path of a file/);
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
