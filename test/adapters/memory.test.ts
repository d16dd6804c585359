import { Task, TaskGraph } from 'slipway';
import { memoryAdapters } from 'slipway/testing';
import { expect, test } from 'vitest';

test('the clock fires timers in order as it is advanced, but for cancelled ones', () => {
  const { clock } = memoryAdapters();
  const start = clock.now();
  const fired = [];
  const cancels = [300, 100, 200, 900].map((ms) =>
    clock.setTimer(ms * 1000, () => fired.push((clock.now() - start) / 1000)),
  );
  cancels[2]();
  clock.advance(500_000);
  cancels[3]();
  expect([fired, clock.now() - start]).toEqual([[100, 300], 500_000]);
});

test('errors can be injected, and lifted', async () => {
  const { fs } = memoryAdapters();
  const lift = fs.injectErrors((operation, path) =>
    operation === 'writeFile' && path === '/full' ? 'ENOSPC' : undefined,
  );
  await expect(fs.writeFile('/full', '')).rejects.toMatchObject({ code: 'ENOSPC' });
  lift();
  await expect(fs.writeFile('/full', '')).resolves.toBeUndefined();
});

test('one adapter can be replaced alone', async () => {
  const { clock } = memoryAdapters();
  const task = new Task('look').doLast(async (context) => {
    context.clock.advance(42);
    expect((await context.fs.stat(import.meta.filename)).type).toBe('file');
  });
  expect((await new TaskGraph([task]).execute({ adapters: { clock } })).durationMs).toBe(42);
});

test('a relative path starts at the working directory, as on a disk', async () => {
  const { fs, environment } = memoryAdapters();
  await fs.writeFile('a.txt', 'a');
  expect(await fs.readText(`${environment.cwd}/a.txt`)).toBe('a');
});
