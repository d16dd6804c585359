// The text of META-INF/MANIFEST.MF.
import { invalidSetting } from '../../checks/values.js';
import { messageOf, show } from '../../errors/describe.js';
import { SlipwayError } from '../../errors/slipway-error.js';
import { decodeText } from '../../files/decode-text.js';
import type { JarContent } from './read-jar.js';

export const MANIFEST_PATH = 'META-INF/MANIFEST.MF';

export type Attribute = readonly [name: string, value: string];

/** The main section, then those of single entries. */
export type Manifest = readonly (readonly Attribute[])[];

const LINE_BYTES = 72;
const NAME = /^[a-z\d][\w-]{0,69}$/i;

export function checkAttribute(setting: string, name: string, value: unknown): Attribute {
  if (!NAME.test(name)) throw invalidSetting(`A name in ${setting}`, "at most 70 letters, digits, '-' and '_'", name);
  if (typeof value !== 'string' || /[\r\n\0\p{Cs}]/u.test(value)) {
    throw invalidSetting(`${name} in ${setting}`, 'one line of text', value);
  }
  return [name, value];
}

/** Of attributes whose names differ at most in case, the last value takes the first one's place. */
export function writeManifest([main = [], ...others]: Manifest): Uint8Array {
  const sections = [[['Manifest-Version', '1.0'] as const, ...main], ...others].map((section) => [
    ...new Map(section.map((attribute) => [attribute[0].toLowerCase(), attribute])).values(),
  ]);
  return Buffer.from(
    sections.map((section) => `${section.map(([name, value]) => wrap(`${name}: ${value}`)).join('')}\r\n`).join(''),
  );
}

export function parseManifest(bytes: Uint8Array, source: string): Manifest {
  try {
    // Java's own tools may break a line within a character, so lines are joined before they are decoded.
    const joined = Buffer.from(
      Buffer.from(bytes)
        .toString('latin1')
        .replace(/(\r\n|\r|\n) /g, ''),
      'latin1',
    );
    const text = decodeText(joined, 'utf-8', { fatal: true }).replace(/\r\n?/g, '\n').replaceAll('\n ', '');
    return text
      .split(/\n{2,}/)
      .map((section) =>
        section
          .split('\n')
          .filter((line) => line.trim() !== '')
          .map(parseLine),
      )
      .filter((section) => section.length > 0);
  } catch (cause) {
    throw new SlipwayError('INVALID_JAR', `Cannot read the manifest ${source}: ${messageOf(cause)}.`, { cause });
  }
}

/** One attribute of a jar's main section. It looks at nothing else, so that a flaw elsewhere in another's jar does no harm. */
export async function mainAttribute(jar: JarContent, name: string): Promise<string | undefined> {
  const text = new TextDecoder()
    .decode(await jar.get(MANIFEST_PATH)?.read())
    .replace(/\r\n?/g, '\n')
    .replaceAll('\n ', '');
  return new RegExp(`^${name}: (.*)`, 'im').exec(text.split('\n\n')[0]!)?.[1]?.trim();
}

function parseLine(line: string): Attribute {
  const [, name = '', value = ''] = /^([^:]*): ?(.*)$/s.exec(line) ?? [];
  if (!NAME.test(name)) throw new Error(`the line ${show(line)} is not of the form 'Name: value'`);
  return [name, value];
}

function wrap(line: string): string {
  let [text, used] = ['', 0];
  for (const character of line) {
    const size = Buffer.byteLength(character);
    if (used + size > LINE_BYTES) [text, used] = [`${text}\r\n `, 1];
    text += character;
    used += size;
  }
  return `${text}\r\n`;
}
