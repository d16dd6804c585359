// Writes entries with tar's header classes. Its `create` would read the real disk behind the adapters' back.
import { Header } from 'tar/header';
import { Pax } from 'tar/pax';
import { SMALL } from '../bytes/whole.js';
import { modeOf, promisedContent, promisedWhole, type ArchiveEntry } from './entry.js';
import { gathered } from './gathered.js';
import { gzip } from './gzip.js';
import type { TarSettings } from './settings.js';

const RECORD = 512;
const NAME_FIELD = 100;
const TYPES = { file: 'File', directory: 'Directory', symlink: 'SymbolicLink' } as const;

export function encodeTar(
  entries: readonly ArchiveEntry[],
  { timestamp, compression }: TarSettings,
  mayLend: boolean,
): AsyncIterable<Uint8Array> {
  const seconds = Math.max(0, Math.floor(timestamp.getTime() / 1000));
  const mtime = new Date(seconds * 1000);
  if (compression === 'gzip') return gzip(records(entries, mtime, true));
  return gathered(records(entries, mtime, mayLend), mayLend);
}

async function* records(entries: readonly ArchiveEntry[], mtime: Date, mayLend: boolean): AsyncGenerator<Uint8Array> {
  const zeros = new Uint8Array(2 * RECORD);
  for (const entry of entries) {
    yield headerOf(entry, mtime);
    if (entry.type !== 'file') continue;
    if (entry.size <= SMALL) yield await promisedWhole(entry);
    else yield* promisedContent(entry, mayLend);
    const inLastRecord = entry.size % RECORD;
    if (inLastRecord > 0) yield zeros.subarray(0, RECORD - inLastRecord);
  }
  yield zeros;
}

function headerOf(entry: ArchiveEntry, mtime: Date): Uint8Array {
  const fields = {
    path: entry.type === 'directory' ? `${entry.path}/` : entry.path,
    size: entry.type === 'file' ? entry.size : 0,
    linkpath: entry.linkTarget,
    mtime,
  };
  const header = Object.assign(new Header(), fields, { type: TYPES[entry.type], mode: modeOf(entry), uid: 0, gid: 0 });
  const block = Buffer.allocUnsafe(RECORD).fill(0);
  const overflows = header.encode(block);

  // Header would put './' before a top-level name that just fills its field.
  const fillsField = fields.path.length >= NAME_FIELD && !entry.path.includes('/');
  return overflows || fillsField ? Buffer.concat([new Pax(fields).encode(), block]) : block;
}
