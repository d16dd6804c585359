import { join } from 'node:path';
import { isInstalled, run } from './measure.js';

/**
 * Calls `use` with a function that makes a Gradle command, or with undefined if Gradle is not installed.
 * Gradle gets a home of its own below `dir`, so that stopping its daemons stops no one else's.
 */
export async function withGradle(dir, use) {
  if (!isInstalled('gradle')) return use(undefined);
  const gradle = (...args) => [
    'gradle',
    '--offline',
    '--console=plain',
    '--gradle-user-home',
    join(dir, 'gradle-home'),
    ...args,
  ];
  try {
    return await use(gradle);
  } finally {
    run(gradle('--stop'), { cwd: dir });
  }
}
