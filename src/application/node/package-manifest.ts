// Reads a package.json, for what the package needs and what it would publish.
import { join } from 'node:path';
import { messageOf, show } from '../../errors/describe.js';
import { SlipwayError } from '../../errors/slipway-error.js';
import type { FileContext } from '../../files/file-context.js';
import { compareText, displayPath } from '../../files/paths.js';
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

/**
 * How much a package needs another. A `'possible'` one is an optional peer: it is used if something else ships it, so
 * that a tool for development does not come along.
 */
export type Need = 'required' | 'optional' | 'peer' | 'possible';

/** What npm publishes whatever `files` says. */
const ALWAYS_PUBLISHED = /^(package\.json$|readme|licen[cs]e|copying)[^/]*$/i;

/** The package.json in a folder; `undefined` if there is none. */
export async function readManifest(context: FileContext, dir: string): Promise<PackageManifest | undefined> {
  const path = join(dir, 'package.json');
  if (!(await context.fs.stat(path))) return undefined;
  // As lenient as Node, which takes a byte order mark, and an author's name in any encoding.
  const text = (await context.fs.readText(path)).replace(/^\uFEFF/, '');
  try {
    if (text.includes('\0')) throw new Error('It is not UTF-8 text.');
    const manifest: unknown = JSON.parse(text);
    if (!isRecord(manifest)) throw new Error('It holds no object.');
    return manifest;
  } catch (error) {
    const message = `Cannot read ${showManifestIn(dir, context)}: ${messageOf(error)}`;
    throw new SlipwayError('INVALID_FILE', message, { cause: error });
  }
}

/** How a message names the package.json in a folder. */
export function showManifestIn(dir: string, context: FileContext): string {
  return show(displayPath(context.dir, join(dir, 'package.json')));
}

/** The packages that one needs in production, sorted by name. Of a name in several groups, the last counts. */
export function needsOf(
  manifest: PackageManifest,
  { isProgram }: { isProgram: boolean },
): [name: string, need: Need][] {
  const needs = new Map<string, Need>();
  const forDevelopment = isProgram ? namesIn(manifest.devDependencies) : [];
  for (const name of namesIn(manifest.peerDependencies)) {
    needs.set(name, forDevelopment.includes(name) ? 'possible' : 'peer');
  }
  for (const name of namesIn(manifest.peerDependenciesMeta)) {
    if (manifest.peerDependenciesMeta![name]?.optional) needs.set(name, 'possible');
  }
  // A published package need not list what it bundles among its dependencies.
  for (const name of isProgram ? [] : bundledNames(manifest)) needs.set(name, 'optional');
  for (const name of namesIn(manifest.dependencies)) needs.set(name, 'required');
  for (const name of namesIn(manifest.optionalDependencies)) needs.set(name, 'optional');
  return [...needs].sort(([a], [b]) => compareText(a, b));
}

/**
 * Selects what publishing a package would, going by its `files`.
 * With a pattern that ours cannot express, it selects everything.
 */
export function publishedFiles(manifest: PackageManifest): PatternSet {
  const { files } = manifest;
  if (!Array.isArray(files) || !files.every(isSimplePattern)) return { includes: [], excludes: [] };

  const included = files.filter((pattern) => !pattern.startsWith('!'));
  const excluded = files.filter((pattern) => pattern.startsWith('!'));
  return {
    includes: [({ path }) => ALWAYS_PUBLISHED.test(path), ...programsOf(manifest), ...included.flatMap(translate)],
    excludes: excluded.flatMap(translate),
  };
}

function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

function namesIn(group: unknown): string[] {
  return isRecord(group) ? Object.keys(group) : [];
}

function bundledNames(manifest: PackageManifest): string[] {
  const bundled = manifest.bundleDependencies ?? manifest.bundledDependencies;
  return Array.isArray(bundled) ? bundled.filter((name) => typeof name === 'string') : [];
}

function programsOf({ main, bin }: PackageManifest): string[] {
  const commands: unknown[] = typeof bin === 'object' && bin !== null ? Object.values(bin) : [bin];
  return [main, ...commands].filter((path): path is string => typeof path === 'string' && path !== '');
}

function isSimplePattern(pattern: unknown): pattern is string {
  return typeof pattern === 'string' && !/[[{(]/.test(pattern);
}

/** One of npm's patterns also selects what a folder holds. With a wildcard but no slash, it applies at any depth. */
function translate(pattern: string): string[] {
  const bare = pattern.replace(/^!?(\.?\/)*|\/+$/g, '');
  const path = bare === '' || bare === '.' ? '**' : bare;
  const isAtAnyDepth = pattern.includes('*') && !pattern.includes('/');
  return isAtAnyDepth ? [path, `${path}/**`, `**/${path}`] : [path, `${path}/**`];
}
