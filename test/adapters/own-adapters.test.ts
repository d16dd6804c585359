// The Node adapters reuse their buffers among themselves. A user's adapter, which may keep chunks, must not notice.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { nodeAdapters, Project, Tar, Zip, type Adapters } from 'slipway';
import { expect, test } from 'vitest';
import { scratch } from '../support/scratch.js';

async function* keepingAll(chunks: AsyncIterable<Uint8Array>) {
  const kept = [];
  for await (const chunk of chunks) kept.push(chunk);
  yield Buffer.concat(kept);
}

const { fs, archives } = nodeAdapters();
const KEEPERS: Record<string, Partial<Adapters>> = {
  writeFile: {
    fs: {
      ...fs,
      writeFile: (path, data, options) =>
        fs.writeFile(path, typeof data === 'string' || data instanceof Uint8Array ? data : keepingAll(data), options),
    },
  },
  readStream: { fs: { ...fs, readStream: (path) => keepingAll(fs.readStream(path)) } },
  archives: {
    archives: {
      zip: (entries, options) => keepingAll(archives.zip(entries, options)),
      tar: (entries, options) => keepingAll(archives.tar(entries, options)),
    },
  },
};

test.for(Object.keys(KEEPERS))('archives are the same with a %s that keeps its chunks', async (name) => {
  const sizes = [10, 40_000, 50_000, 70_000, 300_000, 2_500_000];
  const dir = scratch(Object.fromEntries(sizes.map((size) => [`in/${size}`, Buffer.alloc(size, `${size},`)])));
  async function build(adapters?: Partial<Adapters>) {
    const project = new Project({ name: 'p', dir, adapters });
    project.tasks.create('tar', Tar).from('in');
    project.tasks.create('zip', Zip).from('in').level = 0;
    await project.run(['tar', 'zip'], { rerun: true });
    return Buffer.concat(['p.tar', 'p.zip'].map((file) => readFileSync(join(dir, 'build/distributions', file))));
  }
  expect((await build(KEEPERS[name])).equals(await build())).toBe(true);
});
