// Writes entries with tar's header classes. Its `create` would read the real disk behind the adapters' back.
import { Header } from 'tar/header';
import { Pax } from 'tar/pax';
import { promisedContent, type ArchiveAdapter, type ArchiveEntry } from '../archives.js';
import { gathered } from './deflate.js';
import { gzip } from './gzip.js';

const RECORD = 512;
const NAME_FIELD = 100;
const TYPES = { file: 'File', directory: 'Directory', symlink: 'SymbolicLink' } as const;

export const encodeTar: ArchiveAdapter['tar'] = (entries, { timestamp, compression }) => {
  const mtime = new Date(Math.max(0, Math.floor(timestamp.getTime() / 1000) * 1000));
  return compression === 'gzip' ? gzip(records(entries, mtime, true)) : gathered(records(entries, mtime, false));
};

async function* records(entries: readonly ArchiveEntry[], mtime: Date, reuse: boolean): AsyncGenerator<Uint8Array> {
  const zeros = new Uint8Array(2 * RECORD);
  for (const entry of entries) {
    yield headerOf(entry, mtime);
    if (entry.type !== 'file') continue;
    yield* promisedContent(entry, { reuse });
    if (entry.size % RECORD !== 0) yield zeros.subarray(0, RECORD - (entry.size % RECORD));
  }
  yield zeros;
}

function headerOf(entry: ArchiveEntry, mtime: Date): Uint8Array {
  const fields = { path: entry.type === 'directory' ? `${entry.path}/` : entry.path, size: entry.type === 'file' ? entry.size : 0, linkpath: entry.linkTarget, mtime };
  const block = Buffer.allocUnsafe(RECORD).fill(0);
  const overflows = Object.assign(new Header(), fields, { type: TYPES[entry.type], mode: entry.mode, uid: 0, gid: 0 }).encode(block);
  // Header would put './' before a top-level name that just fills its field.
  const fillsField = fields.path.length >= NAME_FIELD && !entry.path.includes('/');
  return overflows || fillsField ? Buffer.concat([new Pax(fields).encode(), block]) : block;
}
