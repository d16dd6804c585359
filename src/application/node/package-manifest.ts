import { join } from 'node:path';
import { messageOf, show } from '../../errors/describe.js';
import { SlipwayError } from '../../errors/slipway-error.js';
import type { FileContext } from '../../files/file-context.js';
import { displayPath } from '../../files/paths.js';
import type { PatternSet } from '../../files/patterns.js';

/** The parts of a package.json that say what a package needs at run time. */
export interface PackageManifest {
  readonly dependencies?: object;
  readonly devDependencies?: object;
  readonly optionalDependencies?: object;
  readonly peerDependencies?: object;
  readonly peerDependenciesMeta?: Record<string, { optional?: boolean } | undefined>;
  readonly bundleDependencies?: unknown;
  readonly bundledDependencies?: unknown;
  readonly files?: unknown;
  readonly main?: unknown;
  readonly bin?: unknown;
}

/** The package.json in a folder; `undefined` if there is none. */
export async function readManifest(context: FileContext, dir: string): Promise<PackageManifest | undefined> {
  const path = join(dir, 'package.json');
  if (!(await context.fs.stat(path))) return undefined;
  // As lenient as Node, which takes a byte order mark, and an author's name in any encoding.
  const text = (await context.fs.readText(path)).replace(/^\uFEFF/, '');
  try {
    if (text.includes('\0')) throw new Error('It is not UTF-8 text.');
    const manifest: unknown = JSON.parse(text);
    if (typeof manifest !== 'object' || manifest === null || Array.isArray(manifest)) {
      throw new Error('It holds no object.');
    }
    return manifest;
  } catch (error) {
    throw new SlipwayError('INVALID_FILE', `Cannot read ${show(displayPath(context.dir, path))}: ${messageOf(error)}`, {
      cause: error,
    });
  }
}

/** Selects what publishing a package would, going by its `files`. With a pattern that ours cannot express, it selects everything. */
export function publishedFiles({ files, main, bin }: PackageManifest): PatternSet {
  if (
    !Array.isArray(files) ||
    !files.every((pattern): pattern is string => typeof pattern === 'string' && !/[[{(]/.test(pattern))
  ) {
    return { includes: [], excludes: [] };
  }
  const forms = (pattern: string): string[] => {
    const path = pattern.replace(/^!?(\.?\/)*|\/+$/g, '').replace(/^\.?$/, '**');
    return [path, `${path}/**`, ...(/^[^/]*\*[^/]*$/.test(pattern) ? [`**/${path}`] : [])];
  };
  const programs = [
    main,
    ...(typeof bin === 'object' && bin !== null ? (Object.values(bin) as unknown[]) : [bin]),
  ].filter((path): path is string => typeof path === 'string' && path !== '');
  return {
    includes: [
      ({ path }) => /^(package\.json$|readme|licen[cs]e|copying)[^/]*$/i.test(path),
      ...programs,
      ...files.filter((pattern) => !pattern.startsWith('!')).flatMap(forms),
    ],
    excludes: files.filter((pattern) => pattern.startsWith('!')).flatMap(forms),
  };
}
