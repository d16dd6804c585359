import { CopySpec } from 'slipway';
import { describe, expect, test } from 'vitest';
import { world } from './support.js';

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
    const spec = new CopySpec().from('bin').from('bin/run', (run) => {
      run.fileMode = 0o755;
    });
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
        new CopySpec().from('a').eachFile((file) => {
          file.path = path;
        }),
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
