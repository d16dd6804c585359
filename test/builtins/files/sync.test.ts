import { chmodSync, existsSync, mkdirSync, readdirSync, readlinkSync, rmSync, statSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { Project, Sync } from 'slipway';
import { describe, expect, test } from 'vitest';
import { diskProject, failureOf, memoryProject, outcomeOf, runTask } from '../../support/file-tasks.js';
import { readFiles, scratch, writeFiles } from '../../support/scratch.js';

describe('Sync', () => {
  const stage = (project: Project) => project.tasks.create('stage', Sync).from('site').into('build/stage');

  test('makes the folder exact, and rewrites only what differs', async () => {
    const project = diskProject({
      'site/same': 'same',
      'site/edit': 'old',
      'site/mode': '',
      'site/gone/x': '',
      'site/wasFile': '',
      'site/wasDir/x': '',
    });
    const sync = stage(project);
    await runTask(project, sync);
    const before = statSync(project.file('build/stage/same'));
    for (const path of ['gone', 'wasFile', 'wasDir']) rmSync(project.file(`site/${path}`), { recursive: true });
    writeFiles(project.dir, {
      'site/edit': 'new',
      'site/wasFile/x': 'x',
      'site/wasDir': 'y',
      'build/stage/stray/z': '',
    });
    mkdirSync(project.file('site/empty'));
    chmodSync(project.file('site/mode'), 0o700);
    await runTask(project, sync);
    expect(readFiles(project.file('build/stage'))).toEqual(readFiles(project.file('site')));
    expect(readdirSync(project.file('build/stage')).sort()).toEqual([
      'edit',
      'empty',
      'mode',
      'same',
      'wasDir',
      'wasFile',
    ]);
    expect(statSync(project.file('build/stage/mode')).mode & 0o777).toBe(0o755);
    expect(statSync(project.file('build/stage/same'))).toMatchObject({
      ino: before.ino,
      mtimeMs: before.mtimeMs,
      ctimeMs: before.ctimeMs,
    });
  });

  test('keeps what is preserved, even when no source is left', async () => {
    const project = diskProject({
      'site/a': 'a',
      'build/stage/logs/d/1': 'log',
      'build/stage/d/keep.pid': 'pid',
      'build/stage/d/stray': '',
    });
    const sync = stage(project).preserve('logs', '**/*.pid');
    await runTask(project, sync);
    expect(readFiles(project.file('build/stage'))).toEqual({ a: 'a', 'd/keep.pid': 'pid', 'logs/d/1': 'log' });
    rmSync(project.file('site/a'));
    await runTask(project, sync);
    expect(readFiles(project.file('build/stage'))).toEqual({ 'd/keep.pid': 'pid', 'logs/d/1': 'log' });
  });

  test('with a mistyped source, leaves a folder that it never wrote', async () => {
    const project = diskProject({ 'build/stage/mine': 'mine' });
    expect(await outcomeOf(project, stage(project))).toBe('NO-SOURCE');
    expect(readFiles(project.file('build/stage'))).toEqual({ mine: 'mine' });
  });

  test('writes preserved links, and changes them', async () => {
    const project = diskProject({ 'site/a': '' });
    const sync = Object.assign(stage(project), { symlinks: 'preserve' as const });
    for (const target of ['a', 'dangling']) {
      rmSync(project.file('site/link'), { force: true });
      symlinkSync(target, project.file('site/link'));
      await runTask(project, sync);
      expect(readlinkSync(project.file('build/stage/link'))).toBe(target);
      expect(await outcomeOf(project, sync)).toBe('UP-TO-DATE');
    }
  });

  test('replaces and removes links in the destination, and never reaches through them', async () => {
    const outside = scratch({ 'dir/x': 'safe', file: 'safe' });
    const project = diskProject({ 'site/dir/x': 'new', 'site/file': 'new!' });
    mkdirSync(project.file('build/stage'), { recursive: true });
    for (const [name, target] of Object.entries({ dir: 'dir', file: 'file', stray: 'dir' })) {
      symlinkSync(join(outside, target), project.file(`build/stage/${name}`));
    }
    await runTask(project, stage(project));
    expect(readFiles(outside)).toEqual({ 'dir/x': 'safe', file: 'safe' });
    expect(readFiles(project.file('build/stage'))).toEqual({ 'dir/x': 'new', file: 'new!' });
    expect(readdirSync(project.file('build/stage')).sort()).toEqual(['dir', 'file']);
  });

  test.for(['link', 'link/sub'])('refuses the destination %s', async (destination) => {
    const outside = scratch({ 'sub/x': 'safe' });
    const project = diskProject({ 'site/a': '' });
    symlinkSync(outside, project.file('link'));
    expect(await failureOf(project, stage(project).into(destination))).toMatch(
      /^UNSAFE_DESTINATION: .*'link' is a symlink/,
    );
    expect(readFiles(outside)).toEqual({ 'sub/x': 'safe' });
  });

  test('works below a build folder that is a link, but does not take over what that leads to', async () => {
    const outside = scratch({ mine: 'mine' });
    const project = diskProject({ 'site/a': 'a' });
    symlinkSync(outside, project.file('build'));
    const sync = stage(project);
    await runTask(project, sync);
    expect(await failureOf(project, sync.into('build'))).toMatch(/'build' is a symlink/);
    expect(readFiles(outside)).toEqual({ mine: 'mine', 'stage/a': 'a' });
  });

  test('refuses a folder that holds a source by way of a link', async () => {
    const project = diskProject({ 'site/a': '', 'build/stage/real/x': 'only copy' });
    symlinkSync('../build/stage/real', project.file('site/link'));
    expect(await failureOf(project, stage(project))).toMatch(/holds its own source 'site\/link\/x'/);
    expect(readFiles(project.file('build/stage'))).toEqual({ 'real/x': 'only copy' });
  });

  test.for(['full disk', 'cancellation'])('after a %s the folder is as it was', async (trouble) => {
    const { project, fs } = await memoryProject({
      'site/a': 'new',
      'site/b': 'new',
      'site/c': 'new',
      'build/stage/a': 'old',
      'build/stage/stale': 'old',
    });
    const controller = new AbortController();
    let writes = 0;
    fs.injectErrors((operation, path) => {
      if (operation !== 'writeFile' || !path.includes('stage')) return undefined;
      writes += 1;
      if (writes < 2) return undefined;
      if (trouble === 'full disk') return 'ENOSPC';
      controller.abort();
      return undefined;
    });
    await failureOf(project, stage(project), { signal: controller.signal });
    expect((await fs.readdir('/project/build/stage')).map(({ name }) => name)).toEqual(['a', 'stale']);
    expect(await fs.readText('/project/build/stage/a')).toBe('old');
  });

  test("asks a subclass's check before it writes", async () => {
    class Careful extends Sync {
      protected override checkDestination(_context: unknown, dir: string) {
        throw new Error(`not ${dir}`);
      }
    }
    const project = diskProject({ a: '' });
    expect(await failureOf(project, project.tasks.create('careful', Careful).from('a').into('out'))).toContain(
      `not ${project.file('out')}`,
    );
    expect(existsSync(project.file('out'))).toBe(false);
  });
});
