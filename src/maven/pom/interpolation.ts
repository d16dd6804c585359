// Fills in the ${…} references of a POM.
import { textAt } from '../xml.js';
import type { Pom } from './pom.js';

/** A text, or the reason why there is none. */
export type Expansion = string | { readonly problem: string; readonly isUndefined?: boolean };

export type Expander = (text: string) => Expansion;

/** No coordinate is longer. The limit stops properties that double at each step. */
const LONGEST_VALUE = 1024;
const DEEPEST_REFERENCE = 64;
const REFERENCE = /\$\{([^}]+)\}/;

/** Whether a text still holds a reference, as it does if that could not be filled in. */
export function isUnfilled(text: string): boolean {
  return text.includes('${');
}

/** Makes the function that expands a text of a module. `lineage` is its POM, then the parent, and so on. */
export function interpolator(lineage: readonly Pom[], properties: ReadonlyMap<string, Expansion>): Expander {
  const known = new Map<string, Expansion>();
  const beingExpanded: string[] = [];

  function expand(text: string): Expansion {
    if (!isUnfilled(text)) return text;
    let result = '';
    // The split gives plain text and names by turns.
    for (const [index, piece] of text.split(REFERENCE).entries()) {
      const value = index % 2 === 0 ? piece : valueOf(piece);
      if (typeof value !== 'string') return value;
      result += value;
      if (result.length > LONGEST_VALUE) {
        return { problem: `${text.slice(0, 80)} expands to more than ${LONGEST_VALUE} characters` };
      }
    }
    return result;
  }

  function valueOf(name: string): Expansion {
    const value = known.get(name) ?? expandDefinition(name);
    known.set(name, value);
    return value;
  }

  function expandDefinition(name: string): Expansion {
    if (beingExpanded.includes(name) || beingExpanded.length > DEEPEST_REFERENCE) {
      return { problem: `the property ${referenceTo(name)} refers to itself` };
    }
    const definition = projectValue(lineage, name) ?? properties.get(name) ?? modelValue(lineage, name);
    if (definition === undefined) {
      return { problem: `the property ${referenceTo(name)} is not defined`, isUndefined: true };
    }
    if (typeof definition !== 'string') return definition;

    beingExpanded.push(name);
    const value = expand(definition);
    beingExpanded.pop();
    return value;
  }

  return expand;
}

/** What a name such as `project.version` or `pom.version` stands for. */
function projectValue(lineage: readonly Pom[], name: string): string | undefined {
  const path = /^(?:project|pom)\.(.+)/.exec(name)?.[1];
  if (path === undefined) return undefined;
  const value = modelValue(lineage, path);
  // In <version>${project.version}</version>, only a property of that name can be meant.
  return value === referenceTo(name) ? undefined : value;
}

/** The text at a dotted path of elements, in the nearest POM that has one. */
function modelValue(lineage: readonly Pom[], path: string): string | undefined {
  const { root, packaging } = lineage[0]!;
  if (path === 'packaging') return packaging;
  if (path === 'groupId' || path === 'version') return textAt(root, path) || textAt(root, 'parent', path) || undefined;
  return lineage.map((pom) => textAt(pom.root, ...path.split('.'))).find((text) => text !== '');
}

function referenceTo(name: string): string {
  return '${' + name + '}';
}
