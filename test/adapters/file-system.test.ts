// One contract, held by both file systems.
import { join } from 'node:path';
import { Readable } from 'node:stream';
import { pathToFileURL } from 'node:url';
import { nodeAdapters } from 'slipway';
import { memoryAdapters } from 'slipway/testing';
import { describe, expect, test } from 'vitest';
import { scratch } from '../support/scratch.js';

describe.for(['Node', 'memory'])('the %s file system', (kind) => {
  async function setUp() {
    const { fs } = kind === 'Node' ? nodeAdapters() : memoryAdapters();
    const dir = kind === 'Node' ? scratch() : '/scratch';
    const at = (path) => join(dir, path);
    await fs.writeFile(at('folder/file'), 'héllo');
    return {
      fs,
      at,
      names: async (path) => (await fs.readdir(at(path))).map(({ name, type }) => `${name} ${type}`).sort(),
    };
  }

  test('writes text, bytes and streams, and reads them back', async () => {
    const { fs, at } = await setUp();
    const big = Buffer.alloc(2_500_000, 'abc');
    await fs.writeFile(at('a/b/bytes'), big);
    await fs.writeFile(at('stream'), fs.readStream(at('a/b/bytes')));
    await fs.writeFile(at('a/b/bytes'), '');
    await fs.copyFile(at('stream'), at('new/copy'));
    expect(big.equals(await fs.readFile(at('new/copy')))).toBe(true);
    expect([await fs.readText(at('folder/file')), await fs.readText(at('a/b/bytes'))]).toEqual(['héllo', '']);
    expect(await fs.stat(at('folder/file'))).toMatchObject({ type: 'file', size: 6 });
  });

  test('the chunks of a stream can be kept, and streams written at once do not disturb each other', async () => {
    const { fs, at } = await setUp();
    const contents = ['abc', 'vwxyz', '0123456'].map((text) => Buffer.alloc(2_500_000, text));
    for (const [index, content] of contents.entries()) await fs.writeFile(at(`${index}`), content);
    const kept = [];
    for await (const chunk of fs.readStream(at('0'))) kept.push(chunk);
    for (const round of ['a', 'b']) {
      await Promise.all(
        contents.map((_, index) => fs.writeFile(at(`${round}${index}`), fs.readStream(at(`${index}`)))),
      );
    }
    const copies = await Promise.all(contents.map((_, index) => fs.readFile(at(`b${index}`))));
    expect(contents[0].equals(Buffer.concat(kept))).toBe(true);
    expect(copies.map((copy, index) => contents[index].equals(copy))).toEqual([true, true, true]);
  });

  test('sets modes exactly, and keeps them in a copy', async () => {
    const { fs, at } = await setUp();
    await fs.writeFile(at('open'), '', { mode: 0o777 });
    await fs.copyFile(at('open'), at('copy'));
    await fs.chmod(at('open'), 0o640);
    await fs.writeFile(at('open'), 'again');
    expect([(await fs.stat(at('open'))).mode, (await fs.stat(at('copy'))).mode]).toEqual([0o640, 0o777]);
  });

  test('gives undefined for what is missing, and Node’s codes for what is wrong', async () => {
    const { fs, at } = await setUp();
    await fs.symlink('loop', at('loop'));
    expect([
      await fs.stat(at('none')),
      await fs.lstat(at('none/deeper')),
      await fs.stat(at('folder/file/below')),
      await fs.remove(at('none')),
    ]).toEqual(Array(4).fill(undefined));
    const attempts = {
      ENOENT: [
        () => fs.readFile(at('none')),
        () => fs.readdir(at('none')),
        () => fs.realpath(at('none')),
        () => fs.rename(at('none'), at('x')),
        () => fs.copyFile(at('none'), at('x')),
        () => fs.touch(at('none')),
        () => fs.readStream(at('none'))[Symbol.asyncIterator]().next(),
      ],
      EISDIR: [
        () => fs.readText(at('folder')),
        () => fs.writeFile(at('folder'), ''),
        () => fs.rename(at('loop'), at('folder')),
      ],
      ENOTDIR: [() => fs.readdir(at('folder/file')), () => fs.writeFile(at('folder/file/x'), '')],
      EEXIST: [() => fs.mkdir(at('folder/file')), () => fs.symlink('x', at('folder/file'))],
      EINVAL: [() => fs.readlink(at('folder/file')), () => fs.rename(at('folder'), at('folder/inside'))],
      ELOOP: [() => fs.stat(at('loop'))],
    };
    for (const [code, calls] of Object.entries(attempts)) {
      for (const call of calls) await expect(call(), String(call)).rejects.toMatchObject({ code });
    }
  });

  test.for(['readFile', 'readText', 'readdir', 'touch', 'chmod', 'readlink', 'realpath', 'watch'])(
    'an error of %s names the path that was asked for',
    async (operation) => {
      const { fs, at } = await setUp();
      await fs.symlink('nowhere/else', at('dangling'));
      await fs.symlink('loop', at('loop'));
      const second = { chmod: 0o644, watch: () => undefined }[operation];
      for (const path of ['none/a/b', 'folder/file/a/b', 'dangling/a', 'loop/a'].map(at)) {
        const call = async () => fs[operation](path, second);
        await expect(call()).rejects.toMatchObject({ path, message: expect.stringContaining(`'${path}'`) });
      }
    },
  );

  test('an error of a write names its path, and one of a copy or a rename names both', async () => {
    const { fs, at } = await setUp();
    const blocked = at('folder/file/a/b');
    await expect(fs.writeFile(blocked, '')).rejects.toMatchObject({ code: 'ENOTDIR', path: blocked });
    await expect(fs.mkdir(blocked)).rejects.toMatchObject({ code: 'ENOTDIR', path: blocked });
    await fs.writeFile(at('source'), '');
    const both = { path: at('source'), dest: blocked, message: expect.stringContaining(`-> '${blocked}'`) };
    await expect(fs.copyFile(at('source'), blocked)).rejects.toMatchObject(both);
    await expect(fs.rename(at('source'), blocked)).rejects.toMatchObject(both);
  });

  test('takes a stream of text, a file URL and a mode in octal digits', async () => {
    const { fs, at } = await setUp();
    await fs.writeFile(pathToFileURL(at('new/text')), Readable.from(['é', 'tude']), { mode: '600' });
    expect([await fs.readText(at('new/text')), (await fs.stat(at('new/text'))).mode]).toEqual(['étude', 0o600]);
  });

  test('refuses a write that it cannot do as asked, and leaves the file as it was', async () => {
    const { fs, at } = await setUp();
    const refusals = [
      [[undefined], 'The data of fs.writeFile must be text, bytes or a stream, but is undefined.'],
      [[[1, 2]], 'The data of fs.writeFile'],
      [['more', { flag: 'a' }], 'The flag of fs.writeFile'],
      [['aGk=', 'base64'], 'The encoding of fs.writeFile'],
      [['', { mode: 'rwx' }], 'The mode of fs.writeFile'],
      [['', 0o755], 'The options of fs.writeFile'],
    ];
    for (const [rest, message] of refusals) {
      await expect(fs.writeFile(at('folder/file'), ...rest)).rejects.toThrow(message);
    }
    expect(await fs.readText(at('folder/file'))).toBe('héllo');
    await fs.writeFile(at('folder/file'), 'plain', 'utf8');
    expect(await fs.readText(at('folder/file'))).toBe('plain');
  });

  test('follows a symlink only where it says so', async () => {
    const { fs, at, names } = await setUp();
    await fs.symlink('../folder', at('links/to'));
    await fs.symlink('nowhere', at('links/dangling'));
    expect([
      (await fs.stat(at('links/to'))).type,
      (await fs.lstat(at('links/to'))).type,
      await fs.stat(at('links/dangling')),
    ]).toEqual(['directory', 'symlink', undefined]);
    expect([await fs.readlink(at('links/to')), await fs.realpath(at('links/to/file')), await names('links')]).toEqual([
      '../folder',
      at('folder/file'),
      ['dangling symlink', 'to symlink'],
    ]);
    await fs.remove(at('links'));
    expect([await names('.'), await names('folder')]).toEqual([['folder directory'], ['file file']]);
  });

  test('renames over a file, and not over a folder with content', async () => {
    const { fs, at, names } = await setUp();
    await fs.writeFile(at('other/new'), 'new');
    await expect(fs.rename(at('other'), at('folder'))).rejects.toMatchObject({ code: 'ENOTEMPTY' });
    const { ino } = await fs.stat(at('other/new'));
    await fs.rename(at('other/new'), at('folder/file'));
    await fs.rename(at('folder'), at('deep/moved'));
    expect([
      await fs.readText(at('deep/moved/file')),
      (await fs.stat(at('deep/moved/file'))).ino,
      await names('.'),
    ]).toEqual(['new', ino, ['deep directory', 'other directory']]);
  });

  test('moves the change time on', async () => {
    const { fs, at } = await setUp();
    const file = at('folder/file');
    const changeTime = async () => (await fs.stat(file)).ctimeMs;
    for (const change of [() => fs.touch(file), () => fs.chmod(file, 0o600), () => fs.writeFile(file, 'héllo')]) {
      const before = await changeTime();
      await expect.poll(() => change().then(changeTime)).toBeGreaterThan(before);
    }
  });

  test('gives a lock to one holder at a time', async () => {
    const { fs, at } = await setUp();
    const [first, other] = [await fs.tryLock(at('locks/a')), await fs.tryLock(at('locks/b'))];
    expect([typeof first, typeof other, await fs.tryLock(at('locks/a'))]).toEqual(['function', 'function', undefined]);
    await Promise.all([first(), other()]);
    const again = await fs.tryLock(at('locks/a'));
    await again();
  });

  test('reports the names that change in a folder', async () => {
    const { fs, at } = await setUp();
    const seen = new Set();
    const stop = fs.watch(at('folder'), (name) => seen.add(name));
    await fs.writeFile(at('folder/new'), '');
    await fs.remove(at('folder/file'));
    await expect.poll(() => [...seen].sort()).toEqual(['file', 'new']);
    stop();
  });
});
