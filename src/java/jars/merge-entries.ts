// Decides what a fat jar holds where several of its files have one path.
import { contentEntry, readEntry, sameBytes, type CopyEntry } from '../../copy/copy-entry.js';
import { show } from '../../errors/describe.js';
import { decodeText } from '../../files/decode-text.js';
import type { FileContext } from '../../files/file-context.js';

const SERVICE_FILE = /^META-INF\/services\/[^/]+$/;
const LEGAL_TEXT = /^(META-INF\/)?(LICENSE|NOTICE|DEPENDENCIES)(\.txt|\.md)?$/i;
const LOST_FILES_SHOWN = 5;

/** One file for each path. Copies that cannot be joined yield to the first, with a warning if they differ from it. */
export async function mergeEntries({ logger }: FileContext, files: readonly CopyEntry[]): Promise<CopyEntry[]> {
  const merged: CopyEntry[] = [];
  const lost: CopyEntry[] = [];
  for (const [path, copies] of copiesByPath(files)) {
    const joined = copies.length > 1 ? await joinCopies(path, copies) : undefined;
    if (joined) {
      merged.push(contentEntry(path, joined));
      continue;
    }

    const [first, ...others] = copies;
    merged.push(first);
    for (const other of others) {
      if (!(await sameBytes(first.read(), other.read()))) lost.push(other);
    }
  }

  if (lost.length > 0) logger.warn(describeLost(lost));
  return merged;
}

function copiesByPath(files: readonly CopyEntry[]): Map<string, [CopyEntry, ...CopyEntry[]]> {
  const byPath = new Map<string, [CopyEntry, ...CopyEntry[]]>();
  for (const file of files) {
    const copies = byPath.get(file.path);
    if (copies) copies.push(file);
    else byPath.set(file.path, [file]);
  }
  return byPath;
}

/** `undefined` for a kind of file that cannot be joined. */
async function joinCopies(path: string, copies: readonly CopyEntry[]): Promise<Buffer | undefined> {
  if (SERVICE_FILE.test(path)) return joinServices(await Promise.all(copies.map(readEntry)));
  if (LEGAL_TEXT.test(path)) return joinTexts(await Promise.all(copies.map(readEntry)));
  return undefined;
}

/** Each provider once, without comments. */
function joinServices(contents: readonly Buffer[]): Buffer {
  const lines = contents.flatMap((bytes) => decodeText(bytes).split(/\r\n?|\n/));
  const providers = new Set(lines.map((line) => line.replace(/#.*/, '').trim()).filter(Boolean));
  return Buffer.from([...providers].map((provider) => `${provider}\n`).join(''));
}

/** Each text once. Latin-1 keeps every byte as it is, whatever the true encoding. */
function joinTexts(contents: readonly Buffer[]): Buffer {
  const texts = new Set(contents.map((bytes) => bytes.toString('latin1')));
  return Buffer.from([...texts].join('\n\n'), 'latin1');
}

function describeLost(lost: readonly CopyEntry[]): string {
  const subject = lost.length === 1 ? 'A file is' : `${lost.length} files are`;
  const examples = lost.slice(0, LOST_FILES_SHOWN).map(({ path, source }) => `${show(path)} of ${source}`);
  const more = lost.length > LOST_FILES_SHOWN ? ' and more' : '';
  return `${subject} left out, because an earlier, different one has the same path: ${examples.join(', ')}${more}.`;
}
