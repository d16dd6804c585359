// Node's adapters, with stand-ins that behave as libuv does on Windows.
import childProcess from 'node:child_process';
import fs from 'node:fs';
import { basename, join } from 'node:path';
import { DirectoryBuildCache, nodeAdapters, Project, Sync } from 'slipway';
import { beforeEach, describe, expect, test, vi } from 'vitest';
import { readFiles, scratch } from '../support/scratch.js';
import { pretendPlatform, replace, systemError } from '../support/stand-ins.js';

beforeEach(() => pretendPlatform('win32'));

/** Makes a call of node:fs fail while `refusal` gives a code. */
function refuse(call, refusal) {
  const real = fs[call];
  replace(fs, call, (...args) => {
    const code = refusal(...args);
    if (code) throw systemError(code);
    return real(...args);
  });
}

function times(count, code) {
  let left = count;
  return () => {
    left--;
    return left >= 0 && code;
  };
}

describe('a file that another program holds', () => {
  test.for(['EPERM', 'EBUSY', 'EACCES'])('is replaced and removed once it is free (%s)', async (code) => {
    const dir = scratch({ new: 'new', old: 'old', 'tree/a': 'a' });
    refuse('renameSync', times(3, code));
    refuse('unlinkSync', times(3, code));
    refuse('rmdirSync', times(2, 'ENOTEMPTY'));

    await nodeAdapters().fs.rename(join(dir, 'new'), join(dir, 'old'));
    await nodeAdapters().fs.remove(join(dir, 'tree'));
    expect(readFiles(dir)).toEqual({ old: 'new' });
    expect(fs.readdirSync(dir)).toEqual(['old']);
  });

  test('is given up in the end, with the likely cause, and stays read-only', async () => {
    const dir = scratch({ new: 'new', old: 'old' });
    fs.chmodSync(join(dir, 'old'), 0o444);
    refuse('renameSync', () => 'EPERM');

    await expect(nodeAdapters().fs.rename(join(dir, 'new'), join(dir, 'old'))).rejects.toMatchObject({
      code: 'EPERM',
      message: expect.stringContaining('Another program may hold it open'),
    });
    expect(fs.statSync(join(dir, 'old')).mode & 0o777).toBe(0o444);
  });

  test('is not what keeps a folder from replacing another, so that is not waited for', async () => {
    const dir = scratch({ 'new/a': 'a', 'old/b': 'b' });
    const refusal = vi.fn(() => 'EPERM');
    refuse('renameSync', refusal);
    await expect(nodeAdapters().fs.rename(join(dir, 'new'), join(dir, 'old'))).rejects.toThrow('EPERM');
    expect(refusal).toHaveBeenCalledOnce();
  });
});

test('a read-only file is replaced', async () => {
  const dir = scratch({ new: 'new', old: 'old' });
  fs.chmodSync(join(dir, 'old'), 0o444);
  refuse('renameSync', (_from, to) => !(fs.statSync(to).mode & 0o200) && 'EPERM');
  await nodeAdapters().fs.rename(join(dir, 'new'), join(dir, 'old'));
  expect(readFiles(dir)).toEqual({ old: 'new' });
});

describe('links', () => {
  const LINKS = { a: 'current', current: 'v1', inner: 'current/sub', note: 'current/a.txt', self: '.' };
  const KINDS = { a: 'dir', current: 'dir', inner: 'dir', note: 'file', self: 'dir' };

  function projectWithLinks(links = LINKS) {
    const dir = scratch({ 'src/v1/a.txt': 'a', 'src/v1/sub/b.txt': 'b' });
    for (const [name, target] of Object.entries(links)) fs.symlinkSync(target, join(dir, 'src', name));
    const project = new Project({ name: 'p', dir });
    const sync = project.tasks.create('stage', Sync).from('src').into('build/out');
    sync.symlinks = 'preserve';
    sync.outputs.cacheIf(() => true);
    return project;
  }

  /** The kind of each link that `work` makes, by its name. */
  async function kindsMadeBy(work) {
    const kinds = {};
    refuse('symlinkSync', (_target, path, kind) => {
      kinds[basename(path)] = kind;
    });
    await work();
    return kinds;
  }

  // These run with Linux's locks.
  beforeEach(() => pretendPlatform('linux'));

  test('are made of the kind that they will lead to, by a Sync and by a restore', async () => {
    const options = { buildCache: new DirectoryBuildCache(scratch()) };
    const [first, second] = [projectWithLinks(), projectWithLinks()];
    expect(await kindsMadeBy(() => first.run(['stage'], options))).toEqual(KINDS);

    const restore = async () => expect((await second.run(['stage'], options)).outcomeOf('stage')).toBe('FROM-CACHE');
    expect(await kindsMadeBy(restore)).toEqual(KINDS);
  });

  test('to a folder that is in place already are folder links', async () => {
    const project = projectWithLinks({});
    await project.run(['stage']);
    fs.symlinkSync('v1', project.file('src/late'));
    expect(await kindsMadeBy(() => project.run(['stage']))).toEqual({ late: 'dir' });
  });
});

test('a relative link is read with forward slashes, and a refused one names Developer Mode', async () => {
  const dir = scratch();
  fs.symlinkSync('..\\lib\\a', join(dir, 'link'));
  expect(await nodeAdapters().fs.readlink(join(dir, 'link'))).toBe('../lib/a');

  refuse('symlinkSync', () => 'EPERM');
  await expect(nodeAdapters().fs.symlink('a', join(dir, 'other'))).rejects.toThrow('Developer Mode');
});

test.for([true, false])('a program shares the console, for Ctrl-C, if the host has one (%s)', async (isTTY) => {
  for (const stream of [process.stdin, process.stdout, process.stderr]) replace(stream, 'isTTY', isTTY);
  const spawn = vi.fn(childProcess.spawn);
  replace(childProcess, 'spawn', spawn);
  await nodeAdapters().processes.run({ command: process.execPath, args: ['-e', ''], cwd: '.', env: {} });
  expect(spawn.mock.calls[0][2].windowsHide).toBe(!isTTY);
});
