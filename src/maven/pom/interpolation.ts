// Fills in the ${…} references of a POM.
import type { Pom } from './pom.js';
import { textAt } from '../xml.js';

/** A text, or the reason why there is none. */
export type Expansion = string | { readonly problem: string; readonly isUndefined?: boolean };

/** No coordinate is longer. The limit stops properties that double at each step. */
const LONGEST_VALUE = 1024;
const DEEPEST_REFERENCE = 64;

/** Whether a text still holds a reference, as it does if that could not be filled in. */
export function isUnfilled(text: string): boolean {
  return text.includes('${');
}

/** Makes the function that expands a text of a module. `lineage` is its POM, then the parent, and so on. */
export function interpolator(
  lineage: readonly Pom[],
  properties: ReadonlyMap<string, Expansion>,
): (text: string) => Expansion {
  const known = new Map<string, Expansion>();
  const trail: string[] = [];

  function modelValue(path: string): string | undefined {
    const own = lineage[0]!;
    if (path === 'groupId' || path === 'version') {
      return textAt(own.root, path) || textAt(own.root, 'parent', path) || undefined;
    }
    return path === 'packaging'
      ? own.packaging
      : lineage.map((pom) => textAt(pom.root, ...path.split('.'))).find(Boolean);
  }

  function lookUp(name: string): Expansion {
    if (trail.includes(name) || trail.length > DEEPEST_REFERENCE) {
      return { problem: `the property \${${name}} refers to itself` };
    }
    const path = /^(?:project|pom)\.(.+)/.exec(name)?.[1];
    // Of <version>${project.version}</version>, only a property can be meant.
    const fromModel = [path && modelValue(path)].find((value) => value !== `\${${name}}`);
    const value = fromModel ??
      properties.get(name) ??
      modelValue(name) ?? { problem: `the property \${${name}} is not defined`, isUndefined: true };
    trail.push(name);
    const expanded = typeof value === 'string' ? expand(value) : value;
    trail.pop();
    return expanded;
  }

  function expand(text: string): Expansion {
    if (!isUnfilled(text)) return text;
    let result = '';
    for (const [index, piece] of text.split(/\$\{([^}]+)\}/).entries()) {
      const isName = index % 2 === 1;
      if (isName && !known.has(piece)) known.set(piece, lookUp(piece));
      const value = isName ? known.get(piece)! : piece;
      if (typeof value !== 'string') return value;
      result += value;
      if (result.length > LONGEST_VALUE) {
        return { problem: `${text.slice(0, 80)} expands to more than ${LONGEST_VALUE} characters` };
      }
    }
    return result;
  }

  return expand;
}
