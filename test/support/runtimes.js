// The runtimes that `.ci/runtimes` installs.
import { join } from 'node:path';
import { repository } from './consumer.js';

const installed = (path) => join(repository, 'node_modules/.cache/runtimes', path);

export const RUNTIMES = {
  newestNode: installed('node/bin/node'),
  bun: installed('bun/bin/bun'),
  jdk8: installed('jdk8'),
  windowsNode: installed('windows-node/node.exe'),
};
