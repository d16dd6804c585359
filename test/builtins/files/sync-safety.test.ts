import { Copy, Sync } from 'slipway';
import { expect, test } from 'vitest';
import { snapshot } from '../../incremental/pipeline.js';
import { memoryProject, outcomeOf, runTask } from '../../support/file-tasks.js';
import { settled } from '../../support/runs.js';

const BEFORE = { 'site/a': 'one', 'site/gone/b': 'one', 'site/swap': 'one', 'site/z': 'one' };
const AFTER = { 'site/a': 'two', 'site/new/deep/c': 'two', 'site/swap/d': 'two', 'site/z': 'two' };

/** Syncs the new site over the old one, while the nth operation on the destination fails. */
async function syncWithFault(nth) {
  const { project, fs } = await memoryProject(BEFORE);
  const sync = project.tasks.create('stage', Sync).from('site').into('live');
  await runTask(project, sync);
  const old = await snapshot(fs, '/project/live');
  await fs.remove('/project/site');
  for (const [path, text] of Object.entries(AFTER)) await fs.writeFile(project.file(path), text);

  let count = 0;
  const stop = fs.injectErrors((_operation, path) => {
    if (path.startsWith('/project/live')) count += 1;
    return count === nth && path.startsWith('/project/live') ? 'EIO' : undefined;
  });
  const { success } = await settled(project.run([sync]));
  stop();
  return { success, wasInjected: count >= nth, old, now: await snapshot(fs, '/project/live') };
}

test('whichever operation fails, the folder is whole, old or new', async () => {
  const { now: expected } = await syncWithFault(Infinity);
  const endings = new Set();
  for (let nth = 1; ; nth++) {
    const { success, wasInjected, old, now } = await syncWithFault(nth);
    if (!wasInjected) break;
    expect(success ? [expected] : [old, expected]).toContainEqual(now);
    endings.add(success);
  }
  expect(endings).toContain(false);
});

test('preserved files are neither read nor a reason to run', async () => {
  const { project, fs } = await memoryProject({ 'site/a': 'a', 'live/logs/access.log': 'one' });
  const sync = project.tasks.create('stage', Sync).from('site').into('live');
  sync.preserve('logs/', ({ name }) => name.endsWith('.db'));
  await runTask(project, sync);
  await fs.writeFile('/project/live/logs/access.log', 'one two');
  await fs.writeFile('/project/live/data/2026/orders.db', 'orders');

  fs.injectErrors((_operation, path) => (/logs\/|\.db$/.test(path) ? 'EIO' : undefined));
  expect(await outcomeOf(project, sync)).toBe('UP-TO-DATE');
});

test.for([
  ['warns of', () => undefined, 1],
  ['need not warn, if it preserves', ({ pages }) => pages.preserve('assets/'), 0],
  ['need not warn, if it comes before', ({ assets, pages }) => assets.mustRunAfter(pages), 0],
])('a Sync %s what another task of the run writes', async ([, configure, count]) => {
  const { project, fs } = await memoryProject({ 'images/logo': 'logo', 'pages/index': 'one' });
  const assets = project.tasks.create('assets', Copy).from('images').into('dist/assets');
  const pages = project.tasks.create('pages', Sync).from('pages').into('dist');
  configure({ assets, pages });
  await project.run([assets, pages]);
  await fs.writeFile('/project/pages/index', 'two');

  const { warnings } = (await project.run([assets, pages])).resultOf(pages);
  const warning = "Task ':pages' erases 'dist/assets/logo', which task ':assets' writes.";
  expect(warnings).toEqual(Array(count).fill(expect.stringContaining(warning)));
  expect((await fs.stat('/project/dist/assets/logo')) === undefined).toBe(count > 0);
});
