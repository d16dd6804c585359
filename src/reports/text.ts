// Lines and trees of text, for every report.
import { UNPRINTABLE } from '../errors/printable.js';

/** Past this width the indent of a tree stops growing, or a long chain would take quadratic space. */
const WIDEST_INDENT = 400;

type Branch<T> = readonly [label: string, node: T];

/** They turn the direction of the text around, so that a name reads as another. */
const DIRECTION_MARKS = /[\u202a-\u202e\u2066-\u2069]/g;

/** Users' text with no character that a terminal would act on. */
export function printable(text: string): string {
  return text.replace(UNPRINTABLE, '\uFFFD').replace(DIRECTION_MARKS, '\uFFFD');
}

/** The same on one line. */
export function oneLine(text: string): string {
  return printable(String(text).replace(/\s*[\r\n\t]\s*/g, ' ')).trim();
}

export function joinLines(lines: readonly string[]): string {
  return lines.map((line) => `${line}\n`).join('');
}

/** A name, and its description if it has one. */
export function described(name: string, description: string | undefined): string {
  return description ? `${name} - ${oneLine(description)}` : name;
}

/** Draws a tree. `expand` gives the text of an item and its children, and is called in the order of the lines. */
export function treeLines<T>(root: T, expand: (item: T) => { text: string; children: readonly T[] }): string[] {
  const lines: string[] = [];
  const stack = [{ item: root, branch: '', indent: '' }];
  for (let next = stack.pop(); next; next = stack.pop()) {
    const { text, children } = expand(next.item);
    const { indent } = next;
    lines.push(next.branch + text);
    for (const [placeFromEnd, item] of children.toReversed().entries()) {
      const [fork, trunk] = placeFromEnd === 0 ? ['└── ', '    '] : ['├── ', '│   '];
      stack.push({ item, branch: indent + fork, indent: indent.length < WIDEST_INDENT ? indent + trunk : indent });
    }
  }
  return lines;
}

/** Draws a graph as trees of labelled nodes. A node whose branches are drawn further up is marked `(*)`. */
export function graphLines<T>(roots: readonly Branch<T>[], branchesOf: (node: T) => readonly Branch<T>[]): string[] {
  const drawn = new Set<T>();
  const expand = ([label, node]: Branch<T>): { text: string; children: readonly Branch<T>[] } => {
    const children = branchesOf(node);
    if (drawn.has(node) && children.length > 0) return { text: `${label} (*)`, children: [] };
    drawn.add(node);
    return { text: label, children };
  };
  return roots.flatMap((root) => treeLines(root, expand));
}
