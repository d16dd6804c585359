// Reads and writes the plain XML of POMs, repository metadata and test reports.
import type { XmlElement, XmlNode, XmlText } from '@rgrove/parse-xml';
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

/** Control characters, which XML 1.0 cannot hold, not even as references. */
export const FORBIDDEN_IN_XML = /[^\t\n\r -\ud7ff\ue000-\ufffd\u{10000}-\u{10ffff}]/gu;

const ENCODING_DECLARATION = /^\s*<\?xml[^>]*?encoding\s*=\s*["']([^"']+)/;
const DECLARATION_BYTES = 200;
const INDENT = '  ';
const ENTITY = /&[\w.-]+;/;

/** Parses a document with the root element `rootName`. `source` names it in messages. */
export async function parseXml(bytes: Uint8Array, rootName: string, source: string): Promise<XmlElement> {
  const parser = await import('@rgrove/parse-xml');
  try {
    const text = decodeText(bytes, encodingOf(bytes)).replace(FORBIDDEN_IN_XML, ' ').trimStart();
    // Named entities such as &oslash; occur in prose, which nothing here reads. They stay as written, never fetched.
    const root = parser.parseXml(text, { ignoreUndefinedEntities: true }).root!;
    if (root.name !== rootName) throw new Error(`Its root element is <${root.name}>, not <${rootName}>.`);
    refuseStructuralEntities(root);
    return root;
  } catch (cause) {
    const [firstLine] = messageOf(cause).split('\n');
    throw new SlipwayError('INVALID_METADATA', `Cannot read ${source}: ${firstLine}`, { cause });
  }
}

/** The elements at the end of a path of names, in which `*` stands for any name. */
export function select(element: XmlElement | undefined, ...path: string[]): XmlElement[] {
  let found = element ? [element] : [];
  for (const name of path) {
    const children = found.flatMap((parent) => parent.children.filter(isElement));
    found = children.filter((child) => name === '*' || child.name === name);
  }
  return found;
}

/** The trimmed text at a path; empty if nothing is there. */
export function textAt(element: XmlElement | undefined, ...path: string[]): string {
  return select(element, ...path)[0]?.text.trim() ?? '';
}

export function writeXml(rootName: string, data: XmlData, namespace?: string): string {
  const startTag = namespace ? `<${rootName} xmlns="${namespace}">` : `<${rootName}>`;
  return `<?xml version="1.0" encoding="UTF-8"?>\n${startTag}\n${writeElements(data, INDENT)}</${rootName}>\n`;
}

function writeElements(data: XmlData, indent: string): string {
  let text = '';
  for (const [name, value] of Object.entries(data)) {
    for (const item of [value].flat()) text += writeElement(name, item, indent);
  }
  return text;
}

function writeElement(name: string, value: string | XmlData | undefined, indent: string): string {
  if (!value) return '';
  if (typeof value === 'string') return `${indent}<${name}>${escapeText(value)}</${name}>\n`;
  const children = writeElements(value, indent + INDENT);
  return children === '' ? '' : `${indent}<${name}>\n${children}${indent}</${name}>\n`;
}

function escapeText(text: string): string {
  if (text.search(FORBIDDEN_IN_XML) >= 0) {
    throw new SlipwayError('INVALID_SETTING', `${show(text)} holds a control character, which XML cannot carry.`);
  }
  return text.replaceAll('&', '&amp;').replaceAll('<', '&lt;').replaceAll('>', '&gt;').replaceAll('\r', '&#13;');
}

function encodingOf(bytes: Uint8Array): string {
  const start = String.fromCharCode(...bytes.subarray(0, DECLARATION_BYTES));
  const declared = ENCODING_DECLARATION.exec(start)?.[1];
  // A declaration that could be read byte by byte is not in UTF-16, whatever it says.
  if (declared === undefined || /^utf-?16/i.test(declared)) return 'utf-8';
  // Java also spells ISO-8859-1 as ISO8859_1.
  return declared.replace(/^iso_?8859_/i, 'iso-8859-');
}

function refuseStructuralEntities(element: XmlElement): void {
  for (const { text } of element.children.filter(isText)) {
    const entity = ENTITY.exec(text)?.[0];
    if (entity) {
      throw new Error(
        `The entity ${entity} stands in <${element.name}>, and entities that hold elements are not supported.`,
      );
    }
  }
  // A property may have any name, even that of a container.
  if (element.name === 'properties') return;
  for (const child of select(element, '*')) {
    if (CONTAINERS.has(child.name)) refuseStructuralEntities(child);
  }
}

function isElement(node: XmlNode): node is XmlElement {
  return node.type === 'element';
}

function isText(node: XmlNode): node is XmlText {
  return node.type === 'text';
}
