import { DirectoryBuildCache, HttpBuildCache } from 'slipway';
import { memoryAdapters } from 'slipway/testing';
import { describe, expect, test } from 'vitest';
import { slipsIn } from '../../../src/checks/slips.js';

const SERVER = 'https://cache.invalid';
const KEY = '0'.repeat(64);
const WRONG_VALUES = [undefined, null, 7, '', {}, []];

const invalid = (text) => expect.objectContaining({ code: 'INVALID_SETTING', message: expect.stringContaining(text) });

describe.for([
  ['DirectoryBuildCache', DirectoryBuildCache, '/cache'],
  ['HttpBuildCache', HttpBuildCache, SERVER],
])('%s', ([name, Cache, place]) => {
  test('a correct use has no slip', () => {
    class Counting extends Cache {
      hits = 0;
    }
    const assigned = Object.assign(new Cache(place), { push: false });
    for (const cache of [assigned, new Cache(place, { push: true }), new Counting(place, { push: true })]) {
      expect(slipsIn(cache)).toEqual([]);
    }
  });

  test('a misspelt setting and an extra argument are slips', () => {
    expect(slipsIn(Object.assign(new Cache(place), { psuh: true }))).toEqual([
      `${name} has no setting 'psuh'. Did you mean 'push'?`,
    ]);
    expect(slipsIn(new Cache(place, {}, true))).toEqual([expect.stringContaining('ignores the extra arguments')]);
  });

  test('wrong arguments of the constructor are named', () => {
    for (const wrong of WRONG_VALUES) expect(() => new Cache(wrong)).toThrow(invalid(name));
    for (const wrong of [null, 7, 'text', []]) expect(() => new Cache(place, wrong)).toThrow(invalid('The options of'));
    expect(() => new Cache(place, { psuh: true })).toThrow("Did you mean 'push'?");
    expect(() => new Cache(place, { maxEntryBytes: '1' })).toThrow('maxEntryBytes must be a positive number');
  });

  test.for(WRONG_VALUES.map((value) => [value]))('%j as an argument of load or store is named', async ([wrong]) => {
    const cache = new Cache(place);
    const context = { ...memoryAdapters(), dir: '/p', signal: new AbortController().signal };
    const receive = async () => undefined;
    const entry = { size: 0, read: () => [] };

    await expect(cache.load(wrong, receive, context)).rejects.toThrow(invalid('key must be 64 hex digits'));
    await expect(cache.load(KEY, wrong, context)).rejects.toThrow(invalid('The receiver'));
    await expect(cache.load(KEY, receive, wrong)).rejects.toThrow(invalid('The context'));
    await expect(cache.store(wrong, entry, context)).rejects.toThrow(invalid('key must be 64 hex digits'));
    await expect(cache.store(KEY, wrong, context)).rejects.toThrow(invalid('an object with size and read()'));
    await expect(cache.store(KEY, entry, wrong)).rejects.toThrow(invalid('The context'));
  });
});

test('what only the constructor takes is a slip when it is assigned, and its value is not shown', () => {
  expect(slipsIn(Object.assign(new DirectoryBuildCache('/cache'), { maxBytes: 1000 }))).toEqual([
    "DirectoryBuildCache has no setting 'maxBytes'. Use the option 'maxBytes' of its constructor.",
  ]);
  expect(slipsIn(Object.assign(new HttpBuildCache(SERVER), { password: 's3cret' }))).toEqual([
    "HttpBuildCache has no setting 'password'. Use the option 'credentials' of its constructor.",
  ]);
});
