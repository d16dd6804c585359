// Works with absolute paths of the host, without looking at any file.
import { parse, relative, sep } from 'node:path';

/** Orders text by code points, the same in every locale. */
export function compareText(a: string, b: string): number {
  const length = Math.min(a.length, b.length);
  for (let i = 0; i < length; i++) {
    // At the first difference, a whole code point sorts a surrogate pair after every other character.
    if (a.charCodeAt(i) !== b.charCodeAt(i)) return a.codePointAt(i)! - b.codePointAt(i)!;
  }
  return a.length - b.length;
}

/** Whether `path` is `folder` or lies below it. Both are absolute and normalised. */
export function isWithin(folder: string, path: string): boolean {
  if (!path.startsWith(folder)) return false;
  return path.length === folder.length || path[folder.length] === sep || folder.endsWith(sep);
}

/** The way from `folder` to `path`, with `/` between its parts on every host. */
export function relativePath(folder: string, path: string): string {
  const prefixLength = folder.endsWith(sep) ? folder.length : folder.length + 1;
  const way = isWithin(folder, path) ? path.slice(prefixLength) : relative(folder, path);
  return sep === '/' ? way : way.replaceAll(sep, '/');
}

/** A path as messages and saved state hold it: relative if it lies within `folder`, else absolute. */
export function displayPath(folder: string, path: string): string {
  return isWithin(folder, path) ? relativePath(folder, path) || '.' : path;
}

/** Like `join` for a normalised folder and a relative path with `/`, at a fraction of its cost. */
export function childPath(folder: string, path: string): string {
  if (path === '') return folder;
  const prefix = folder.endsWith(sep) ? folder : folder + sep;
  return prefix + (sep === '/' ? path : path.replaceAll('/', sep));
}

/** The folders above an absolute and normalised path, from its parent up to the root. */
export function ancestorsOf(path: string): string[] {
  const folders: string[] = [];
  const rootLength = sep === '/' ? 1 : parse(path).root.length;
  for (let end = path.lastIndexOf(sep); end >= rootLength; end = path.lastIndexOf(sep, end - 1)) {
    folders.push(path.slice(0, end));
  }
  if (path.length > rootLength) folders.push(path.slice(0, rootLength));
  return folders;
}

/** What stands between the entries of a PATH or a classpath. */
export function separatorOn(platform: string): string {
  return platform === 'win32' ? ';' : ':';
}
