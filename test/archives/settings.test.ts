import { buffer } from 'node:stream/consumers';
import { CopySpec, Tar, Zip } from 'slipway';
import { memoryAdapters } from 'slipway/testing';
import { describe, expect, test } from 'vitest';
import { memoryProject } from '../support/runs.js';

const TEXT = Array.from({ length: 3000 }, (_, i) => i * i).join(' ');
const entries = await new CopySpec().addFile('a.txt', TEXT).entries();
const { archives } = memoryAdapters();

function refusal(message, code = 'INVALID_SETTING') {
  return { name: 'SlipwayError', code, message: expect.stringContaining(message) };
}

describe.for([
  ['zip', Zip],
  ['tar', Tar],
])('archives.%s', ([format, type]) => {
  const encode = async (...args) => buffer(archives[format](...args));

  test.for([undefined, '1700000000'])('has the defaults of its task, with SOURCE_DATE_EPOCH at %s', async (epoch) => {
    const adapters = memoryAdapters();
    adapters.environment.variables.SOURCE_DATE_EPOCH = epoch;
    const project = memoryProject(adapters);
    const task = project.tasks.create('pack', type).addFile('a.txt', TEXT);
    await project.run(['pack']);
    expect(await buffer(adapters.archives[format](entries))).toEqual(await adapters.fs.readFile(task.archiveFile));
  });

  test('gives an entry that has no mode the usual one', async () => {
    expect(await encode([{ ...entries[0], mode: undefined }])).toEqual(await encode(entries));
  });

  test('names what is wrong with its entries', async () => {
    for (const wrong of [undefined, null, 7, 'a.txt', {}, [7], Promise.resolve(entries)]) {
      await expect(encode(wrong)).rejects.toMatchObject(refusal(`of archives.${format} must be`));
    }
    for (const field of ['type', 'mode', 'size', 'read']) {
      const entry = { ...entries[0], [field]: 'odd' };
      await expect(encode([entry])).rejects.toMatchObject(refusal(`The ${field} of the entry 'a.txt'`));
    }
    for (const given of [undefined, Buffer.from(TEXT)]) {
      await expect(encode([{ ...entries[0], read: () => given }])).rejects.toMatchObject(refusal('read()'));
    }
  });

  test('names what is wrong with its options', async () => {
    await expect(encode(entries, 9)).rejects.toMatchObject(refusal('The options of'));
    await expect(encode(entries, { timestamp: 0 })).rejects.toMatchObject(refusal('must be a valid Date'));
    await expect(encode(entries, { timestmap: new Date() })).rejects.toMatchObject(refusal("mean 'timestamp'"));
  });

  test('takes one full set of options for both formats', async () => {
    const shared = { timestamp: new Date(Date.UTC(1980, 1, 1)), level: 6, compression: 'none' };
    expect(await encode(entries, shared)).toEqual(await encode(entries));
  });
});

test('one option can be given alone', async () => {
  expect((await buffer(archives.zip(entries, { level: 0 }))).includes(TEXT)).toBe(true);
  expect((await buffer(archives.tar(entries, { compression: 'gzip' }))).readUInt16BE()).toBe(0x1f8b);
});

test('a level, a compression or a path that the format lacks is refused', async () => {
  expect(() => archives.zip(entries, { level: 10 })).toThrow('must be a whole number from 0 to 9, but is 10.');
  expect(() => archives.tar(entries, { compression: 'xz' })).toThrow("must be 'none' or 'gzip', but is 'xz'.");
  const climbing = archives.zip([{ ...entries[0], path: '../a' }]);
  await expect(buffer(climbing)).rejects.toMatchObject(refusal("'../a'", 'UNSAFE_PATH'));
});
