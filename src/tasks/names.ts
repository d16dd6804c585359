import { show } from '../errors/describe.js';
import { isPrintable } from '../errors/printable.js';
import { SlipwayError } from '../errors/slipway-error.js';

const PLAIN = /^[\w-]+$/;
const FORBIDDEN = /[/\\:<>"?*|]|^[.\s]|[.\s]$/;

/** Names become parts of task paths and of folder names, on every host. */
export function checkName(kind: 'task' | 'project', name: string): string {
  if (typeof name === 'string' && (PLAIN.test(name) || isAllowed(name))) return name;
  throw new SlipwayError(
    'INVALID_NAME',
    `${show(name)} is not a valid ${kind} name. A name is not empty, does not start or end with a dot or white ` +
      'space, and holds no control character and none of / \\ : < > " ? * |' +
      suggestionFor(name),
  );
}

/** Names such as `test:unit` are usual among npm's scripts. */
function suggestionFor(name: unknown): string {
  if (typeof name !== 'string') return '';
  const words = name.split(/[/\\:<>"?*|]/).map((word) => word.replace(/^[.\s]+|[.\s]+$/g, ''));
  const suggestion = words.filter(Boolean).join('-');
  return isAllowed(suggestion) ? `. ${show(suggestion)} would do.` : '';
}

function isAllowed(name: string): boolean {
  return name !== '' && !FORBIDDEN.test(name) && isPrintable(name);
}

/** The path of a task or project called `name` within the project at `parent`. */
export function joinPath(parent: string, name: string): string {
  return parent === ':' ? `:${name}` : `${parent}:${name}`;
}

/** `path` as it reads from the root, if it was written in the project at `from`. */
export function absolutePath(from: string, path: string): string {
  return path.startsWith(':') ? path : joinPath(from, path);
}

/** Makes a name such as `installDocsDist` of its words, without the empty ones. */
export function camelCase(words: readonly string[]): string {
  return words
    .filter(Boolean)
    .map((word, index) => (index === 0 ? word : word[0]!.toUpperCase() + word.slice(1)))
    .join('');
}
