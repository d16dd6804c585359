// Watching on macOS and Windows, through stand-ins for their watchers.
import { EventEmitter } from 'node:events';
import fs from 'node:fs';
import { join, relative } from 'node:path';
import { nodeAdapters, Project } from 'slipway';
import { expect, onTestFinished, test } from 'vitest';
import { readFiles, scratch, writeFiles } from '../support/scratch.js';
import { pretendPlatform, replace, systemError } from '../support/stand-ins.js';

/** A watch of `src` and `../shared` whose watchers report only what the test tells them to. */
async function watchingOn(platform, onOpen = (watcher) => watcher) {
  const opened = [];
  replace(fs, 'watch', (path, { recursive }, listener) => {
    const watcher = Object.assign(new EventEmitter(), { path, recursive, listener, isOpen: true });
    opened.push(Object.assign(watcher, { close: () => Object.assign(watcher, { isOpen: false }) }));
    onOpen(watcher);
    return watcher;
  });
  pretendPlatform(platform);

  const top = scratch({ 'p/src/deep/er/a': 'first', 'shared/lib/b': 'b' });
  const adapters = { fs: { ...nodeAdapters().fs, tryLock: async () => async () => undefined } };
  const project = new Project({ name: 'p', dir: join(top, 'p'), adapters });
  project.tasks.register('copy', (task) => {
    task.inputs.dir('src').dir('../shared/lib');
    task.outputs.dir('out');
    task.doLast((context) => context.fs.copyFile('src/deep/er/a', 'out/a'));
  });
  const runs = project.watch(['copy']);
  onTestFinished(() => {
    runs.return();
  });
  await runs.next();

  async function editAndWait(text, tell = () => undefined) {
    writeFiles(project.dir, { 'src/deep/er/a': text });
    tell();
    await runs.next();
    return readFiles(project.file('out')).a;
  }
  return { top, opened, runs, editAndWait, own: opened.find(({ path }) => path === project.dir) };
}

test('on Windows, no watcher lies below the top folder of the project or of another input', async () => {
  const { top, opened, own, editAndWait, runs } = await watchingOn('win32');
  const below = opened.filter(({ path }) => path.startsWith(`${top}/`));
  expect(below.map(({ path, recursive }) => [relative(top, path), recursive])).toEqual([
    ['p', true],
    ['shared', true],
  ]);
  expect(opened.filter(({ recursive }) => recursive)).toEqual(below);

  expect(await editAndWait('second', () => own.listener('change', 'src/deep/er/a'))).toBe('second');
  const overflow = () => own.listener('change', null);
  expect(await editAndWait('third', overflow)).toBe('third');
  await runs.return();
  expect(opened.filter(({ isOpen }) => isOpen)).toEqual([]);
});

test('on macOS, an edit is seen that was made before the stream started', async () => {
  const { opened, editAndWait } = await watchingOn('darwin');
  const count = opened.length;
  expect(await editAndWait('second')).toBe('second');
  expect(opened).toHaveLength(count);
});

test.for(['darwin', 'win32'])(
  'on %s, watchers that fail give way to polling, and are not reopened',
  async (platform) => {
    const failSoon = (watcher) => setImmediate(() => watcher.emit('error', systemError('EMFILE')));
    const { opened, editAndWait } = await watchingOn(platform, failSoon);
    const count = opened.length;
    for (const text of ['second', 'third', 'fourth', 'fifth']) expect(await editAndWait(text)).toBe(text);
    expect(opened).toHaveLength(count);
  },
);
