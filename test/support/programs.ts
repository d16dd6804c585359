import { accessSync, constants, existsSync } from 'node:fs';
import { delimiter, isAbsolute, join } from 'node:path';
import type { TestContext } from 'vitest';

/** The path of a program on PATH or in an sbin folder, or an absolute path if it exists. */
export function locate(name: string) {
  if (isAbsolute(name)) return existsSync(name) ? name : undefined;
  const folders = [...(process.env.PATH ?? '').split(delimiter), '/usr/sbin'];
  return folders.map((folder) => join(folder, name)).find(isExecutable);
}

/** Call it first in a test that needs more than Node. It skips with the reason, or fails when CI is set. */
export function need(context: TestContext, ...names: string[]) {
  const missing = names.filter((name) => !locate(name));
  if (missing.length === 0) return;
  const reason = `needs ${missing.join(', ')}`;
  if (process.env.CI) throw new Error(`This test ${reason}, and CI is set.`);
  context.skip(reason);
}

function isExecutable(path: string) {
  try {
    accessSync(path, constants.X_OK);
    return true;
  } catch {
    return false;
  }
}
