import { guardSettings, type SettingRules } from '../checks/settings-guard.js';
import { checkCallback } from '../checks/values.js';
import type { WalkedEntry } from '../files/walk.js';
import { below, nameOf, parentOf } from './entry-paths.js';
import { expander, type ExpandOptions } from './expand.js';
import type { CopySettings } from './settings.js';
import type { TextFilter } from './text-filters.js';

/** One file or preserved symlink on its way, as `eachFile` sees it. */
export interface FileCopyDetails {
  /** The absolute path of the source, unless the content was given. */
  readonly source: string | undefined;
  /** The path below the source folder, which is what patterns match. */
  readonly sourcePath: string;
  /** Where the file goes, relative to the `into` of the spec that was given this function. */
  path: string;
  /** The last part of `path`. */
  name: string;
  /** The permission bits. */
  mode: number;
  /** Leaves the file out. */
  exclude(): void;
  /** Changes the text of this file. */
  filter(filter: TextFilter): void;
  /** Fills in the placeholders of this file; see {@link CopySpec.expand}. */
  expand(values: object, options?: ExpandOptions): void;
}

/** What a draft starts from. */
interface Origin {
  readonly type: Draft['type'];
  readonly path: string;
  readonly found?: WalkedEntry;
  readonly mode: number;
  readonly settings: CopySettings;
  readonly content?: Uint8Array;
}

const RULES: SettingRules<Draft> = {
  owner: 'The file given to eachFile',
  unknown: 'fail at once',
  guesses: {
    relativePath: 'path',
    destination: 'path',
    filename: 'name',
    basename: 'name',
    permissions: 'mode',
    contents: 'filter(…)',
    text: 'filter(…)',
  },
};

/** An entry while the specs around it may still change it. */
export class Draft implements FileCopyDetails {
  /** A `'folder-mode'` is no entry: it gives the mode of a folder, if other entries bring that about. */
  readonly type: 'file' | 'directory' | 'symlink' | 'folder-mode';
  readonly source: string | undefined;
  readonly sourcePath: string;
  readonly settings: CopySettings;
  /** The source as the search found it. */
  readonly found: WalkedEntry | undefined;
  /** The content, if it was given. */
  readonly content: Uint8Array | undefined;
  path: string;
  mode: number;
  /** The folder that the `into` of its specs add up to. */
  base = '';
  excluded = false;
  filters: TextFilter[] | undefined;
  /** The text of a preserved link, in place of the source's. */
  linkTarget: string | undefined;

  constructor({ type, path, found, mode, settings, content }: Origin) {
    this.type = type;
    this.source = found?.file;
    this.found = found;
    this.sourcePath = path;
    this.settings = settings;
    this.content = content;
    this.path = path;
    this.mode = mode;
    guardSettings(this, Draft, RULES);
  }

  get name(): string {
    return nameOf(this.path);
  }

  set name(name: string) {
    // Any other value becomes the path as it is, so that the check of paths refuses it.
    const isRelative = typeof name === 'string' && /^[^/\\]/.test(name);
    this.path = isRelative ? below(parentOf(this.path), name) : name;
  }

  exclude(): void {
    this.excluded = true;
  }

  filter(filter: TextFilter): void {
    this.filters ??= [];
    this.filters.push(checkCallback('filter', filter));
  }

  expand(values: object, options?: ExpandOptions): void {
    this.filter(expander(values, options));
  }
}
