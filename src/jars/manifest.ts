// The text of META-INF/MANIFEST.MF.
import { invalidSetting } from '../checks/values.js';
import { messageOf, show } from '../errors/describe.js';
import { SlipwayError } from '../errors/slipway-error.js';
import { decodeText } from '../files/decode-text.js';
import type { JarContent } from './zip-reader.js';

export const MANIFEST_PATH = 'META-INF/MANIFEST.MF';

export type Attribute = readonly [name: string, value: string];

/** The main section, then those of single entries. */
type Manifest = readonly (readonly Attribute[])[];

const LINE_BYTES = 72;
const NAME = /^[a-z\d][\w-]{0,69}$/i;
/** Line ends, NUL, and halves of surrogate pairs, which UTF-8 cannot hold. */
const NOT_IN_A_VALUE = /[\r\n\0\p{Cs}]/u;

export function checkAttribute(setting: string, name: string, value: unknown): Attribute {
  if (!NAME.test(name)) throw invalidSetting(`A name in ${setting}`, "at most 70 letters, digits, '-' and '_'", name);
  if (typeof value !== 'string' || NOT_IN_A_VALUE.test(value)) {
    throw invalidSetting(`${name} in ${setting}`, 'one line of text', value);
  }
  return [name, value];
}

export function writeManifest([main = [], ...others]: Manifest): Uint8Array {
  const version: Attribute = ['Manifest-Version', '1.0'];
  const sections = [[version, ...main], ...others];
  return Buffer.from(sections.map(writeSection).join(''));
}

/** Of attributes whose names differ at most in case, the last value takes the first one's place. */
function writeSection(attributes: readonly Attribute[]): string {
  const byName = new Map(attributes.map((attribute) => [attribute[0].toLowerCase(), attribute]));
  const lines = [...byName.values()].map(([name, value]) => wrap(`${name}: ${value}`));
  return `${lines.join('')}\r\n`;
}

/** Breaks a long line between characters. A line that goes on from the one before starts with a space. */
function wrap(line: string): string {
  let wrapped = '';
  let bytesInLine = 0;
  for (const character of line) {
    const size = Buffer.byteLength(character);
    if (bytesInLine + size > LINE_BYTES) {
      wrapped += '\r\n ';
      bytesInLine = 1;
    }
    wrapped += character;
    bytesInLine += size;
  }
  return `${wrapped}\r\n`;
}

export function parseManifest(bytes: Uint8Array, source: string): Manifest {
  try {
    const text = unwrap(decodeText(unwrapBytes(bytes), 'utf-8', { fatal: true }));
    const sections = text.split(/\n{2,}/).map(parseSection);
    return sections.filter((section) => section.length > 0);
  } catch (cause) {
    throw new SlipwayError('INVALID_JAR', `Cannot read the manifest ${source}: ${messageOf(cause)}.`, { cause });
  }
}

/** One attribute of a jar's main section. It parses no other, so that a flaw elsewhere in the manifest does no harm. */
export async function mainAttribute(jar: JarContent, name: string): Promise<string | undefined> {
  const bytes = await jar.get(MANIFEST_PATH)?.read();
  const [mainSection = ''] = unwrap(new TextDecoder().decode(bytes)).split('\n\n');
  return new RegExp(`^${name}: (.*)`, 'im').exec(mainSection)?.[1]?.trim();
}

/** Java's own tools may break a line within a character, so lines are joined before they are decoded. */
function unwrapBytes(bytes: Uint8Array): Buffer {
  const undecoded = Buffer.from(bytes).toString('latin1');
  return Buffer.from(undecoded.replace(/(\r\n|\r|\n) /g, ''), 'latin1');
}

/** Gives each attribute one line, which ends in a line feed. */
function unwrap(text: string): string {
  return text.replace(/\r\n?/g, '\n').replaceAll('\n ', '');
}

function parseSection(text: string): Attribute[] {
  const lines = text.split('\n').filter((line) => line.trim() !== '');
  return lines.map(parseLine);
}

function parseLine(line: string): Attribute {
  const [, name = '', value = ''] = /^([^:]*): ?(.*)$/s.exec(line) ?? [];
  if (!NAME.test(name)) throw new Error(`the line ${show(line)} is not of the form 'Name: value'`);
  return [name, value];
}
