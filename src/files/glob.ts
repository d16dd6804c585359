// One Ant-style glob. Only `*`, `?`, `**` and `{a,b}` have a meaning in it.
import { invalidSetting } from '../checks/values.js';

export interface Glob {
  matches(path: string, isDirectory: boolean): boolean;
  /** False if nothing below this folder can match. */
  reachesBelow(folder: string): boolean;
  /** Whether the glob spells this path out, name by name, at its start. */
  startsWith(path: string): boolean;
}

const ANY_FOLDERS = '**';
const MOST_ALTERNATIVES = 10_000;

export async function globsOf(pattern: string): Promise<Glob[]> {
  return (await alternativesOf(pattern)).map(globOf);
}

/** Each alternative in braces, and the pattern itself for a name that really has those braces. */
export async function alternativesOf(pattern: string): Promise<string[]> {
  const text = pattern.replaceAll('\\', '/');
  if (!text.includes('{')) return [text];

  const { expand } = await import('brace-expansion');
  const alternatives = expand(text, { max: MOST_ALTERNATIVES });
  if (alternatives.length >= MOST_ALTERNATIVES) {
    throw invalidSetting('A pattern', `a glob with fewer than ${MOST_ALTERNATIVES} alternatives`, pattern);
  }
  return [...new Set([...alternatives, text])];
}

function globOf(text: string): Glob {
  const names = namesOf(text);
  const whole = regExpOf(pathSource(names));
  const steps = names.map((name) => (name === ANY_FOLDERS ? undefined : regExpOf(nameSource(name))));
  // `logs/**` matches `logs` itself. `*/**` does so only for a folder, or it would match every file.
  const folderOnly = names.at(-1) === ANY_FOLDERS && names.at(-2)?.endsWith('*');
  const below = folderOnly ? regExpOf(pathSource([...names, '*'])) : whole;

  return {
    matches: (path, isDirectory) => (isDirectory ? whole : below).test(path),
    reachesBelow(folder) {
      const folderNames = folder.split('/');
      for (const [index, step] of steps.entries()) {
        if (step === undefined || index === folderNames.length) return true;
        if (!step.test(folderNames[index]!)) return false;
      }
      return false;
    },
    startsWith: (path) => path.split('/').every((name, index) => names[index] === name),
  };
}

/** A final `/` stands for all below. */
function namesOf(text: string): string[] {
  const names = text.replace(/\/$/, `/${ANY_FOLDERS}`).split('/');
  const meaningful = names.filter((name) => name !== '' && name !== '.');
  return meaningful.filter((name, index) => name !== ANY_FOLDERS || meaningful[index - 1] !== ANY_FOLDERS);
}

function pathSource(names: readonly string[]): string {
  const endsOpen = names.at(-1) === ANY_FOLDERS;
  if (endsOpen) return names.length === 1 ? '.+' : `${pathSource(names.slice(0, -1))}(?:/.+)?`;

  const parts = names.map((name) => (name === ANY_FOLDERS ? '(?:[^/]+/)*' : `${nameSource(name)}/`));
  return parts.join('').slice(0, -1);
}

/** `?` takes a letter together with its accents, which macOS stores apart. */
function nameSource(name: string): string {
  return name
    .replace(/[\\^$.+()[\]{}|]/g, '\\$&')
    .replace(/\*+|\?/g, (wildcard) => (wildcard === '?' ? '[^/]\\p{M}*' : '[^/]*'));
}

function regExpOf(source: string): RegExp {
  return new RegExp(`^${source}$`, 'su');
}
