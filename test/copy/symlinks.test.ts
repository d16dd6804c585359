import { CopySpec } from 'slipway';
import { describe, expect, test } from 'vitest';
import { world } from './support.js';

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
