// What a copy spec was told, as a tree of plain data.
import { SlipwayError } from '../errors/slipway-error.js';
import { FileCollection } from '../files/file-collection.js';
import type { FileContext } from '../files/file-context.js';
import type { Lazy } from '../files/lazy.js';
import type { FilePattern, PatternSet } from '../files/patterns.js';
import type { FileAction } from './file-actions.js';
import type { CopySettings } from './settings.js';

/** Text, bytes, or a function that gives either when the spec is resolved. */
export type FileContent =
  string | Uint8Array | ((context: FileContext) => string | Uint8Array | Promise<string | Uint8Array>);

export interface SpecNode extends PatternSet {
  /** The spec itself, on which the user assigns the settings. */
  readonly owner: CopySettings & { readonly baseDir: string | undefined };
  readonly parts: SpecPart[];
  readonly includes: FilePattern[];
  readonly excludes: FilePattern[];
  readonly actions: FileAction[];
  into: Lazy<string>;
}

export type SpecPart = Sources | GivenFile | NestedSpec | DeferredSpec;

interface Sources {
  readonly kind: 'sources';
  readonly files: FileCollection;
}

export interface GivenFile {
  readonly kind: 'given file';
  readonly path: Lazy<string>;
  readonly content: FileContent;
  readonly mode: number | undefined;
}

interface NestedSpec {
  readonly kind: 'nested spec';
  readonly node: () => SpecNode;
}

/** A nested spec that takes work to make. */
interface DeferredSpec {
  readonly kind: 'deferred spec';
  readonly make: (context: FileContext) => Promise<SpecNode>;
  readonly builtBy: FileCollection;
}

/** The collections of a spec and of all within it. */
export function sourcesOf(node: SpecNode, trail: readonly SpecNode[] = []): FileCollection {
  const collections = node.parts.flatMap((part) => {
    switch (part.kind) {
      case 'sources':
        return part.files;
      case 'given file':
        return [];
      case 'nested spec':
        return sourcesOf(part.node(), trailInto(node, trail));
      case 'deferred spec':
        return part.builtBy;
    }
  });
  return rootedAt(node.owner.baseDir, collections);
}

export function rootedAt(baseDir: string | undefined, collections: FileCollection | FileCollection[]): FileCollection {
  const rooted = new FileCollection(collections);
  rooted.baseDir = baseDir;
  return rooted;
}

/** Adds a spec to the list of those around it, in which it must not be already. */
export function trailInto(node: SpecNode, trail: readonly SpecNode[]): SpecNode[] {
  if (trail.includes(node)) throw new SlipwayError('INVALID_SETTING', 'A copy spec includes itself, through with().');
  return [...trail, node];
}
