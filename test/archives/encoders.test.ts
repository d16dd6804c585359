import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { gunzipSync, gzipSync } from 'node:zlib';
import { nodeAdapters, type ArchiveEntry } from 'slipway';
import { expect, test } from 'vitest';
import { noise, output } from '../support/file-tasks.js';
import { need } from '../support/programs.js';
import { scratch } from '../support/scratch.js';

const { archives } = nodeAdapters();
const timestamp = new Date(1e12);
const MiB = 2 ** 20;

function file(path: string, size: number, content: () => Uint8Array): ArchiveEntry {
  return {
    path,
    type: 'file',
    mode: 0o644,
    size,
    async *read() {
      yield content();
    },
  };
}

test('bsdtar reads an entry of more than 4 GiB from a pipe, and so does Java', async (context) => {
  need(context, 'bsdtar', 'java', 'bash');
  const zeros = Buffer.alloc(MiB);
  const large: ArchiveEntry = {
    ...file('large', 4097 * MiB, () => zeros),
    async *read() {
      for (let count = 0; count < 4097; count++) yield zeros;
    },
  };
  const zip = join(scratch(), 'large.zip');
  writeFileSync(zip, await buffer(archives.zip([large, file('small', 1, () => Buffer.from('a'))], { level: 1 })));

  const piped = execFileSync('bash', ['-o', 'pipefail', '-c', 'cat "$0" | bsdtar -xOf - | wc -c', zip]);
  expect(Number(piped)).toBe(large.size + 1);
  const reader = join(import.meta.dirname, '../builtins/files/fixtures/ReadZip.java');
  expect(execFileSync('java', [reader, zip], { encoding: 'utf8' })).toBe(`2 ${large.size + 1}\n`);
});

test.for([
  ['zip', (entries: ArchiveEntry[]) => archives.zip(entries, { timestamp, level: 1 })],
  ['gzip', (entries: ArchiveEntry[]) => archives.tar(entries, { timestamp, compression: 'gzip' })],
] as const)('%s reads only a little ahead of a slow sink, and stops when that does', async ([, encode]) => {
  const content = noise(MiB / 2);
  let reads = 0;
  function countedRead() {
    reads++;
    return content;
  }
  const entries = Array.from({ length: 1000 }, (_, i) => file(`f${i}`, content.length, countedRead));
  const chunks = encode(entries)[Symbol.asyncIterator]();
  for (let i = 0; i < 3; i++) await chunks.next();
  await chunks.return?.();
  expect(reads).toBeGreaterThan(0);
  expect(reads).toBeLessThan(50);
});

test('gzip in blocks is one stream, and hardly larger than gzip in one go', async () => {
  const entries = [file('a', 5 * MiB, () => Buffer.alloc(5 * MiB, noise(20_000)))];
  const [plain, packed] = await Promise.all(
    (['none', 'gzip'] as const).map((compression) => buffer(archives.tar(entries, { timestamp, compression }))),
  );
  expect(gunzipSync(packed!).equals(plain!)).toBe(true);
  expect(packed!.length).toBeLessThan(gzipSync(plain!).length * 1.02);
});

test('a stored file that changes between its two readings is an error', async () => {
  const fillings = ['first', 'second'];
  const changing = file('a', 2 * MiB, () => Buffer.alloc(2 * MiB, fillings.shift()));
  const zip = archives.zip([changing], { timestamp, level: 0 });
  await expect(buffer(zip)).rejects.toMatchObject({ code: 'FILE_CHANGED' });
});

test('a zip holds more than 65,535 entries, or none', async (context) => {
  need(context, 'python3');
  const path = join(scratch(), 'many.zip');
  const countAndTest = 'import sys, zipfile; z = zipfile.ZipFile(sys.argv[1]); print(len(z.namelist()), z.testzip())';
  for (const length of [0, 65_600]) {
    const entries = Array.from({ length }, (_, i) => file(`f${i}`, 1, () => Uint8Array.of(i)));
    writeFileSync(path, await buffer(archives.zip(entries, { timestamp, level: 0 })));
    expect(output('python3', ['-c', countAndTest, path])).toBe(`${length} None\n`);
  }
});
