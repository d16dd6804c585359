// Runs filters over a file's text, and gives it back in the encoding that it came in.
import { invalidSetting } from '../checks/values.js';
import { messageOf, show } from '../errors/describe.js';
import { SlipwayError } from '../errors/slipway-error.js';
import type { CopySettings } from './settings.js';

/** Gives the new text of a whole file. `path` is where the file is going. */
export type TextFilter = (text: string, path: string) => string | Promise<string>;

interface Encoding {
  /** The byte order mark, which filters do not see. */
  readonly mark: readonly number[];
  readonly name: 'utf-8' | 'utf-16le' | 'utf-16be' | 'latin1';
}

const MARKED: readonly Encoding[] = [
  { mark: [0xef, 0xbb, 0xbf], name: 'utf-8' },
  { mark: [0xff, 0xfe], name: 'utf-16le' },
  { mark: [0xfe, 0xff], name: 'utf-16be' },
];

export async function applyFilters(
  content: Uint8Array,
  filters: readonly TextFilter[],
  file: { path: string; origin: string; charset: CopySettings['filteringCharset'] },
): Promise<Uint8Array> {
  const marked = MARKED.find(({ mark }) => mark.every((byte, index) => content[index] === byte));
  const { mark, name } = marked ?? { mark: [], name: file.charset ?? 'utf-8' };
  try {
    let text = decode(Buffer.from(content.subarray(mark.length)), name);
    for (const filter of filters) {
      text = await filter(text, file.path);
      if (typeof text !== 'string') throw invalidSetting('The result of a filter', 'a string', text);
    }
    return Buffer.concat([Uint8Array.from(mark), encode(text, name)]);
  } catch (error) {
    throw new SlipwayError('FILTER_FAILED', `Cannot filter ${file.origin}. ${messageOf(error)}`, { cause: error });
  }
}

function decode(bytes: Buffer, encoding: Encoding['name']): string {
  const text = encoding === 'utf-16be' ? decodeBigEndian(bytes) : bytes.toString(encoding);
  // A NUL betrays binary data, or UTF-16 without its mark, in which a filter would silently find nothing.
  if (!text.includes('\0') && encode(text, encoding).equals(bytes)) return text;
  throw new Error(
    `It is not ${encoding.toUpperCase()} text. ` +
      'Set filteringCharset, or filter only the text files, with filesMatching.',
  );
}

/** An odd number of bytes cannot be swapped. It is no UTF-16 either, as encoding the result again will show. */
function decodeBigEndian(bytes: Buffer): string {
  const littleEndian = bytes.length % 2 === 0 ? Buffer.from(bytes).swap16() : bytes;
  return littleEndian.toString('utf-16le');
}

function encode(text: string, encoding: Encoding['name']): Buffer {
  const foreign = encoding === 'latin1' && /[^\0-\xff]/u.exec(text);
  if (foreign) throw new Error(`The result holds ${show(foreign[0])}, which Latin-1 lacks.`);
  return encoding === 'utf-16be' ? Buffer.from(text, 'utf-16le').swap16() : Buffer.from(text, encoding);
}
