import { show } from '../errors/describe.js';
import { SlipwayError } from '../errors/slipway-error.js';
import type { FileContext } from '../files/file-context.js';
import { displayPath } from '../files/paths.js';

/** Reads UTF-8, or UTF-16 with a byte order mark. Anything else is refused, because a guess would garble it. */
export async function readTextFile({ fs, dir }: FileContext, path: string): Promise<string> {
  const bytes = await fs.readFile(path);
  const encoding = bytes[0] === 0xff && bytes[1] === 0xfe ? 'utf-16le' : bytes[0] === 0xfe && bytes[1] === 0xff ? 'utf-16be' : 'utf-8';
  const text = new TextDecoder(encoding).decode(bytes);
  const isDamaged = text.includes('\uFFFD') && !(encoding === 'utf-8' && Buffer.from(Buffer.from(bytes).toString()).equals(bytes));
  if (isDamaged || text.includes('\0')) throw new SlipwayError('INVALID_FILE', `${show(displayPath(dir, path))} is not UTF-8 text. Save it as UTF-8.`);
  return text;
}
