import { execFileSync } from 'node:child_process';
import { copyFileSync, mkdirSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';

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
