// What a path held at one moment, in the form that is saved and compared.
import type { FileStat } from '../../adapters/file-system.js';

/** A path that exists. */
export interface FoundFile {
  /** As it is saved and shown: relative to the workspace if it lies within it. */
  readonly path: string;
  /** The absolute path. */
  readonly file: string;
  readonly stat: FileStat;
  /** An input's name in a cache key, which holds no absolute path. */
  readonly portableName?: string;
}

export interface FileState {
  readonly path: string;
  /** A file's SHA-256 and execute bits, a symlink's text, or the type of anything else. */
  readonly content: string;
  /** The metadata for which `content` holds. Empty if the file could have changed again without changing it. */
  readonly stamp: string;
}

export type LiveFile = FoundFile & FileState;

export const DIRECTORY = 'directory';

/** Stands for the content of a file that is known by its metadata alone. */
export const UNREAD = 'unread';

/** Starts the content of an input of which only a part counts. It says nothing of the file's bytes. */
export const VIEWED = 'part ';

const SHA256_DIGITS = 64;

export function stampOf({ size, mode, mtimeMs, ctimeMs, ino }: FileStat): string {
  return `${size} ${mode} ${mtimeMs} ${ctimeMs} ${ino}`;
}

/** Whether a state holds for this metadata. Comparing numbers costs far less than writing them out as a stamp. */
export function isStampedWith(state: { stamp: string; stat?: FileStat }, now: FileStat): boolean {
  const { stamp, stat } = state;
  if (!stat || stamp === '') return stamp === stampOf(now);
  const hasSameTimes = stat.mtimeMs === now.mtimeMs && stat.ctimeMs === now.ctimeMs;
  return hasSameTimes && stat.size === now.size && stat.mode === now.mode && stat.ino === now.ino;
}

/** The `content` of a regular file. Which of the other execute bits are set depends on the umask of a checkout. */
export function contentOf(digest: string, { mode }: FileStat): string {
  if (mode & 0o100) return `${digest} x`;
  return mode & 0o011 ? `${digest} o` : digest;
}

/** The SHA-256 of a regular file. */
export function digestIn({ content }: Pick<FileState, 'content'>): string {
  return content.slice(0, SHA256_DIGITS);
}

export function byPath<T extends FileState>(states: Iterable<T>): Map<string, T> {
  const map = new Map<string, T>();
  for (const state of states) map.set(state.path, state);
  return map;
}
