// Files that often hold passwords, and that nobody ships on purpose without naming them.
import { basename } from 'node:path';
import { show } from '../../errors/describe.js';
import type { FileContext } from '../../files/file-context.js';
import { displayPath } from '../../files/paths.js';
import { warnOnce } from '../../files/warn-once.js';

const SECRET = /^(\.env(\..+)?|\.npmrc)$/i;
const SAMPLE = /\.(example|sample|template|dist|schema|defaults|[cm]?[jt]s)$/i;

/** `files` are absolute paths that ship without having been named. */
export function warnOfSecrets(context: FileContext, files: readonly string[], advice: string): void {
  const secrets = files.filter((file) => SECRET.test(basename(file)) && !SAMPLE.test(file));
  const warnings = secrets.map(
    (file) => `${show(displayPath(context.dir, file))} ships, and may hold secrets. ${advice}`,
  );
  warnOnce(context, warnings);
}
