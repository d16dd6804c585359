// Gradle as a peer, with a warm daemon and its configuration cache.
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { repository } from '../support/consumer.js';
import { isInstalled, run } from './measure.js';

const VERSION = '9.3.1';
const OWN_COPY = join(repository, 'node_modules/.cache/gradle', VERSION);

/**
 * Calls `use` with a function that makes a Gradle command, or with undefined if Gradle cannot be had.
 * Gradle gets a home of its own below `dir`, so that stopping its daemons stops no one else's.
 */
export async function withGradle(dir, use) {
  const program = findGradle();
  if (!program) {
    console.log(`Gradle ${VERSION} is not on the PATH, and there is no micromamba to install it.`);
    return use(undefined);
  }

  const options = ['--offline', '--console=plain', '--gradle-user-home', join(dir, 'gradle-home')];
  try {
    return await use((...args) => [program, ...options, '--configuration-cache', ...args]);
  } finally {
    run([program, ...options, '--stop'], { cwd: dir });
  }
}

function findGradle() {
  if (isInstalled('gradle') && run(['gradle', '--version']).includes(`Gradle ${VERSION}\n`)) return 'gradle';

  const program = join(OWN_COPY, 'bin/gradle');
  if (!existsSync(program) && isInstalled('micromamba')) {
    run(['micromamba', 'create', '--yes', '--prefix', OWN_COPY, '--channel', 'conda-forge', `gradle=${VERSION}`]);
  }
  return existsSync(program) ? program : undefined;
}
