// A glob that is given as a path names a file that never exists, so it would silently select nothing.
import type { FileSystem } from '../adapters/file-system.js';
import { show } from '../errors/describe.js';
import { SlipwayError } from '../errors/slipway-error.js';

/** Up to the end of the last name that starts or ends with a star, or has one before a dot. */
const STARRED = /^.*(?:[\\/]\*|\*(?=[.\\/]|$))[^\\/]*/s;

const SELECT =
  "Select files with project.files(folder).matching({ include: [pattern] }), or with a copy spec's include.";

const ADVICE = {
  source: SELECT,
  input: SELECT,
  output: 'Declare the folder with outputs.dir, or each file by its name.',
  target: 'Select files with project.files(folder).matching({ include: [pattern] }).',
};

export function looksLikeGlob(path: string): boolean {
  return path.includes('*') && STARRED.test(path);
}

/** For a path that {@link looksLikeGlob}. Lets it pass if a file or folder really has such a name. */
export async function refuseGlob(fs: FileSystem, path: string, role: keyof typeof ADVICE): Promise<void> {
  const [starred] = STARRED.exec(path)!;
  if (await fs.lstat(starred).catch(() => undefined)) return;
  throw new SlipwayError(
    'INVALID_SETTING',
    `The ${role} ${show(path)} looks like a pattern, but is taken as a path. ${ADVICE[role]}`,
  );
}
