// The kinds of file that a program reads from every jar, and how to make one file of their copies.
import { decodeText } from '../../files/decode-text.js';
import { joinPluginCaches } from './log4j-plugins.js';

/** Is given the copies in the order of the classpath. It throws a RangeError if one of them is not of its kind. */
type Joiner = (copies: readonly Buffer[]) => Buffer;

const JOINERS: readonly (readonly [path: RegExp, join: Joiner])[] = [
  [/^META-INF\/(services\/[^/]+|spring\/[^/]+\.imports)$/, joinLists],
  [/^(META-INF\/)?(LICENSE|NOTICE|DEPENDENCIES)(\.txt|\.md)?$/i, joinTexts],
  [/^META-INF\/(spring|spring\/[^/]+)\.factories$/, joinFactories],
  // Spring too reads these in order, and lets a later value replace an earlier one.
  [/^META-INF\/spring(\.(handlers|schemas|tooling|components)|-autoconfigure-metadata\.properties)$/, joinInOrder],
  [/^reference\.conf$/, joinConfigurations],
  [/^META-INF\/org\/apache\/logging\/log4j\/core\/config\/plugins\/Log4j2Plugins\.dat$/, joinPluginCaches],
];

const LINE_END = /\r\n?|\n/;

export function joinerFor(path: string): Joiner | undefined {
  return JOINERS.find(([pattern]) => pattern.test(path))?.[1];
}

/** Each name once, without comments. */
function joinLists(copies: readonly Buffer[]): Buffer {
  const lines = copies.flatMap((bytes) => decodeText(bytes).split(LINE_END));
  const names = new Set(lines.map((line) => line.replace(/#.*/, '').trim()).filter(Boolean));
  return Buffer.from([...names].map((name) => `${name}\n`).join(''));
}

function joinTexts(copies: readonly Buffer[]): Buffer {
  return paragraphs([...new Set(copies.map(asLatin1))]);
}

function joinInOrder(copies: readonly Buffer[]): Buffer {
  return paragraphs(copies.map(asLatin1).map(withoutByteOrderMark));
}

/** Properties whose values are lists of classes. Neither needs an escape. */
function joinFactories(copies: readonly Buffer[]): Buffer {
  const classesByKey = new Map<string, Set<string>>();
  for (const entry of copies.map(asLatin1).map(withoutByteOrderMark).flatMap(entriesOfProperties)) {
    const [, key = '', value = ''] = /^([^\s=:]*)\s*[=:]?(.*)$/s.exec(entry)!;
    const classes = value.split(',').map((name) => name.trim());
    classesByKey.set(key, new Set([...(classesByKey.get(key) ?? []), ...classes.filter(Boolean)]));
  }
  const lines = Array.from(classesByKey, ([key, classes]) => `${key}=${[...classes].join(',')}\n`);
  return Buffer.from(lines.join(''), 'latin1');
}

/** A backslash at the end of a line joins the next to it, unless the line is a comment. */
function entriesOfProperties(text: string): string[] {
  const entries: string[] = [];
  let goesOn = false;
  for (const line of text.split(LINE_END).map((it) => it.trimStart())) {
    if (!goesOn && /^([#!]|$)/.test(line)) continue;
    const start = goesOn ? entries.pop()! : '';
    goesOn = line.endsWith('\\');
    entries.push(start + (goesOn ? line.slice(0, -1) : line));
  }
  return entries;
}

/** In one file of HOCON a later value wins, and on a classpath an earlier jar. */
function joinConfigurations(copies: readonly Buffer[]): Buffer {
  return paragraphs([...new Set(copies.map(asLatin1))].map(withoutByteOrderMark).map(withoutRootBraces).reverse());
}

/** Braces may stand around a whole file, but not around a part of one. */
function withoutRootBraces(text: string): string {
  const lines = text.split('\n');
  const hasContent = (line: string): boolean => !/^\s*(#|\/\/|$)/.test(line);
  const [first, last] = [lines.findIndex(hasContent), lines.findLastIndex(hasContent)];
  if (!lines[first]?.trimStart().startsWith('{')) return text;

  lines[first] = lines[first].replace('{', '');
  lines[last] = lines[last]!.replace(/\}(?=\s*((#|\/\/)[^"]*)?$)/, '');
  return lines.join('\n');
}

/** Latin-1 keeps every byte as it is, whatever the true encoding. */
function asLatin1(bytes: Buffer): string {
  return bytes.toString('latin1');
}

function withoutByteOrderMark(text: string): string {
  return text.replace(/^\xEF\xBB\xBF/, '');
}

function paragraphs(texts: readonly string[]): Buffer {
  return Buffer.from(texts.join('\n\n'), 'latin1');
}
