/** The version in package.json, which cannot be read once the library is bundled. A test keeps the two alike. */
export const LIBRARY_VERSION = '0.2.0';
