// Sets up the folder of a program that uses the library. It is JavaScript, so that Node can run it without vitest.
import { execFileSync } from 'node:child_process';
import { copyFileSync, mkdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';

export const repository = join(import.meta.dirname, '../..');

/** Builds the library into `dir/node_modules`, so that a script there can import it in a process of its own. */
export function installLibrary(dir) {
  const home = join(dir, 'node_modules/slipway');
  mkdirSync(home, { recursive: true });
  copyFileSync(join(repository, 'package.json'), join(home, 'package.json'));
  symlinkSync(join(repository, 'node_modules'), join(home, 'node_modules'), 'junction');

  const rolldown = join(repository, 'node_modules/rolldown/bin/cli.mjs');
  execFileSync(process.execPath, [rolldown, '--config', '--dir', join(home, 'dist')], { cwd: repository });
}

/** Lets the scripts in `dir` import one of this repository's own dependencies. Call it after `installLibrary`. */
export function linkPackage(dir, name) {
  symlinkSync(join(repository, 'node_modules', name), join(dir, 'node_modules', name), 'junction');
}

/** Writes each content to its path below `dir`, and makes the folders on the way. */
export function writeFiles(dir, files) {
  for (const [path, content] of Object.entries(files)) {
    mkdirSync(dirname(join(dir, path)), { recursive: true });
    writeFileSync(join(dir, path), content);
  }
}
