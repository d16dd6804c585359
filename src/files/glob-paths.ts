// A glob that is given as a path names a file that never exists, so it would silently select nothing.
import { basename } from 'node:path';
import type { FileSystem } from '../adapters/file-system.js';
import { show } from '../errors/describe.js';
import { SlipwayError } from '../errors/slipway-error.js';
import { ancestorsOf } from './paths.js';

/** Up to the end of the last name that starts or ends with a star, or has one before a dot. */
const STARRED = /^.*(?:[\\/]\*|\*(?=[.\\/]|$))[^\\/]*/s;
/** Up to the end of the last name that closes a choice such as `{a,b}` or `{1..3}`. */
const BRACED = /^.*\{[^{}]*(?:,|\w\.\.\w)[^{}]*\}[^\\/]*/s;

/** An absolute path, with the text that it was given as. */
export interface GivenPath {
  readonly path: string;
  readonly given: string;
}

const SELECT =
  "Select files with project.files(folder).matching({ include: [pattern] }), or with a copy spec's include.";

const ADVICE = {
  source: SELECT,
  input: SELECT,
  output: 'Declare the folder with outputs.dir, or each file by its name.',
  target: 'Select files with project.files(folder).matching({ include: [pattern] }).',
};

/** Throws if a path looks like a pattern, unless a file or folder really has such a name. */
export async function refuseGlob(fs: FileSystem, named: GivenPath, role: keyof typeof ADVICE): Promise<void> {
  for (const part of patternLikeParts(named)) {
    if (await fs.lstat(part).catch(() => undefined)) continue;
    throw new SlipwayError(
      'INVALID_SETTING',
      `The ${role} ${show(named.path)} looks like a pattern, but is taken as a path. ${ADVICE[role]}`,
    );
  }
}

/** The starts of the path that end in a name with the syntax of a pattern. */
function patternLikeParts({ path, given }: GivenPath): string[] {
  const parts = [STARRED.exec(path)?.[0], BRACED.exec(path)?.[0]].filter((part) => part !== undefined);
  if (!given.startsWith('!')) return parts;

  const [firstName] = given.split(/[\\/]/);
  return [...parts, [path, ...ancestorsOf(path)].find((step) => basename(step) === firstName) ?? path];
}
