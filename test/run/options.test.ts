import { TaskGraph } from 'slipway';
import { expect, test } from 'vitest';

test.for([0, -1, 1.5, NaN, '2', null])('the concurrency %j is refused', async (concurrency) => {
  await expect(new TaskGraph([]).execute({ concurrency })).rejects.toThrow(
    /^concurrency must be a whole number from 1, or Infinity, but is/,
  );
});

test('a misspelt option is refused with the right one', async () => {
  await expect(new TaskGraph([]).execute({ concurency: 2 })).rejects.toThrow(
    "execute has no option 'concurency'. Did you mean 'concurrency'?",
  );
});
