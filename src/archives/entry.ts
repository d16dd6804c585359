// The members of an archive, and the reading of their content.
import { bytesOf, isStream } from '../bytes/content.js';
import { borrowed } from '../bytes/lent-chunks.js';
import { readWhole } from '../bytes/whole.js';
import { invalidSetting } from '../checks/values.js';
import { show } from '../errors/describe.js';
import { SlipwayError } from '../errors/slipway-error.js';

/** One member of an archive. */
export interface ArchiveEntry {
  /** The relative path, with `/` between its parts and none at its end. */
  readonly path: string;
  /** What the member is. */
  readonly type: 'file' | 'directory' | 'symlink';
  /** The permission bits. */
  readonly mode: number;
  /** The length of a file's content in bytes. */
  readonly size: number;
  /** The text of a symlink. */
  readonly linkTarget?: string;
  /** Reads a file's content from its start. It may be called more than once. */
  read(): AsyncIterable<Uint8Array>;
}

const TYPES = ['file', 'directory', 'symlink'];
const LARGEST_MODE = 0o177777;

/** Gives the entries as a list, once each has what its type needs. */
export function checkEntries(owner: string, entries: Iterable<ArchiveEntry>): ArchiveEntry[] {
  if (typeof entries !== 'object' || entries === null || !(Symbol.iterator in entries)) {
    throw invalidSetting(`The entries of ${owner}`, 'a list', entries);
  }
  const list = [...entries];
  for (const entry of list) checkEntry(owner, entry);
  return list;
}

function checkEntry(owner: string, entry: ArchiveEntry): void {
  if (typeof entry?.path !== 'string' || entry.path === '') {
    throw invalidSetting(`Each entry of ${owner}`, 'an object with a path', entry);
  }
  const { type, mode = 0, size, linkTarget } = entry;
  if (!TYPES.includes(type)) throw invalidField(entry, 'type', "'file', 'directory' or 'symlink'");
  if (!isCount(mode) || mode > LARGEST_MODE) throw invalidField(entry, 'mode', 'permission bits, such as 0o644');
  if (type === 'file' && !isCount(size)) throw invalidField(entry, 'size', 'a number of bytes');
  if (type === 'file' && typeof entry.read !== 'function') throw invalidField(entry, 'read', 'a function');
  if (type === 'symlink' && typeof linkTarget !== 'string') throw invalidField(entry, 'linkTarget', 'a string');
}

function isCount(value: number): boolean {
  return Number.isInteger(value) && value >= 0;
}

function invalidField(entry: ArchiveEntry, field: keyof ArchiveEntry, expected: string): SlipwayError {
  return invalidSetting(`The ${field} of the entry ${show(entry.path)}`, expected, Reflect.get(entry, field));
}

/** An entry that has no mode gets the usual one. */
export function modeOf({ type, mode }: ArchiveEntry): number {
  return mode ?? (type === 'file' ? 0o644 : 0o755);
}

export function contentOf(entry: ArchiveEntry): AsyncIterable<Uint8Array> {
  const stream = entry.read();
  if (!isStream(stream)) throw invalidSetting(`What read() of the entry ${show(entry.path)} gives`, 'a stream', stream);
  return stream;
}

/** An entry's content, which fails rather than differ from the size that a header has promised. */
export async function* promisedContent(
  entry: ArchiveEntry,
  mayLend = false,
  stream = contentOf(entry),
): AsyncGenerator<Uint8Array> {
  let length = 0;
  for await (const chunk of borrowed(stream, mayLend)) {
    const bytes = bytesOf("Each chunk that an entry's read() gives", chunk);
    length += bytes.length;
    if (length > entry.size) break;
    yield bytes;
  }
  checkLength(entry, length);
}

/** The same in one piece. */
export async function promisedWhole(entry: ArchiveEntry, stream = contentOf(entry)): Promise<Uint8Array> {
  const bytes = await readWhole(stream, entry.size);
  checkLength(entry, bytes.length);
  return bytes;
}

function checkLength(entry: ArchiveEntry, length: number): void {
  if (length === entry.size) return;
  throw changedWhileRead(entry, `it had ${entry.size} bytes, and now has ${length > entry.size ? 'more' : length}`);
}

export function changedWhileRead(entry: ArchiveEntry, how: string): SlipwayError {
  return new SlipwayError(
    'FILE_CHANGED',
    `The source of ${show(entry.path)} changed while it was read: ${how}. Run again once nothing writes to it.`,
  );
}
