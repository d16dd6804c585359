// All that reads a Node program's files. It is loaded on first use, so that other builds do not pay for it.
export { locateEntry } from './entry-files.js';
export { readPackageDefaults } from './package-launchers.js';
export { entryPaths, programFiles } from './program-files.js';
