// Reads and writes the plain XML of POMs, repository metadata and test reports.
import type { XmlElement } from '@rgrove/parse-xml';
import { messageOf, show } from '../errors/describe.js';
import { SlipwayError } from '../errors/slipway-error.js';
import { decodeText } from '../files/decode-text.js';

export type { XmlElement };

/** Elements by name: a text, further elements, or a list for an element that repeats. Empty ones are left out. */
export interface XmlData {
  readonly [name: string]: string | undefined | XmlData | readonly (string | XmlData)[];
}

/** Elements that hold the parts of a model. An entity in one would stand for further elements. */
const CONTAINERS = new Set([
  'project',
  'parent',
  'properties',
  'dependencyManagement',
  'dependencies',
  'dependency',
  'exclusions',
  'exclusion',
  'profiles',
  'profile',
]);

/** Control characters, which XML 1.0 cannot hold. */
const FORBIDDEN = /[^\t\n\r -\ud7ff\ue000-\ufffd\u{10000}-\u{10ffff}]/gu;

/** Parses a document with the root element `rootName`. `source` names it in messages. */
export async function parseXml(bytes: Uint8Array, rootName: string, source: string): Promise<XmlElement> {
  const parser = await import('@rgrove/parse-xml');
  try {
    // Named entities such as &oslash; occur in prose, which nothing here reads. They stay as written, and none is ever fetched.
    const root = parser.parseXml(decode(bytes).replace(FORBIDDEN, ' ').trimStart(), {
      ignoreUndefinedEntities: true,
    }).root!;
    if (root.name !== rootName) throw new Error(`Its root element is <${root.name}>, not <${rootName}>.`);
    refuseStructuralEntities(root);
    return root;
  } catch (cause) {
    throw new SlipwayError('INVALID_METADATA', `Cannot read ${source}: ${messageOf(cause).split('\n')[0]}`, { cause });
  }
}

/** The elements at the end of a path of names, in which `*` stands for any name. */
export function select(element: XmlElement | undefined, ...path: string[]): XmlElement[] {
  let found = element ? [element] : [];
  for (const name of path) {
    found = found.flatMap((parent) =>
      parent.children.filter(
        (node): node is XmlElement => node.type === 'element' && (name === '*' || (node as XmlElement).name === name),
      ),
    );
  }
  return found;
}

/** The trimmed text at a path; empty if nothing is there. */
export function textAt(element: XmlElement | undefined, ...path: string[]): string {
  return select(element, ...path)[0]?.text.trim() ?? '';
}

export function writeXml(rootName: string, data: XmlData, namespace?: string): string {
  return `<?xml version="1.0" encoding="UTF-8"?>\n<${rootName}${namespace ? ` xmlns="${namespace}"` : ''}>\n${writeElements(data, '  ')}</${rootName}>\n`;
}

function writeElements(data: XmlData, indent: string): string {
  const write = (name: string, value: string | XmlData | undefined): string => {
    if (typeof value === 'string') return value && `${indent}<${name}>${escapeText(value)}</${name}>\n`;
    const inner = writeElements(value ?? {}, `${indent}  `);
    return inner && `${indent}<${name}>\n${inner}${indent}</${name}>\n`;
  };
  return Object.entries(data)
    .flatMap(([name, value]) => [value].flat().map((item) => write(name, item)))
    .join('');
}

function escapeText(text: string): string {
  if (text.search(FORBIDDEN) >= 0) {
    throw new SlipwayError('INVALID_SETTING', `${show(text)} holds a control character, which XML cannot carry.`);
  }
  return text.replaceAll('&', '&amp;').replaceAll('<', '&lt;').replaceAll('>', '&gt;').replaceAll('\r', '&#13;');
}

function decode(bytes: Uint8Array): string {
  const declared =
    /^\s*<\?xml[^>]*?encoding\s*=\s*["']([^"']+)/.exec(String.fromCharCode(...bytes.subarray(0, 200)))?.[1] ?? 'utf-8';
  // A declaration that could be read byte by byte is not in UTF-16, whatever it says. Java also spells ISO-8859-1 as ISO8859_1.
  return decodeText(bytes, /^utf-?16/i.test(declared) ? 'utf-8' : declared.replace(/^iso_?8859_/i, 'iso-8859-'));
}

function refuseStructuralEntities(element: XmlElement): void {
  for (const node of element.children) {
    const entity = node.type === 'text' && /&[\w.-]+;/.exec((node as { text: string }).text)?.[0];
    if (entity) {
      throw new Error(
        `The entity ${entity} stands in <${element.name}>, and entities that hold elements are not supported.`,
      );
    }
  }
  for (const child of select(element, '*')) {
    if (CONTAINERS.has(child.name) && element.name !== 'properties') refuseStructuralEntities(child);
  }
}
