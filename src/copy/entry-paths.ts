// Paths within a destination folder or archive, which are relative and have `/` between their parts.
import { posix, sep } from 'node:path';
import { invalidSetting } from '../checks/values.js';
import { show } from '../errors/describe.js';
import { SlipwayError } from '../errors/slipway-error.js';

const NUL_OR_LONE_SURROGATE = /[\0\ud800-\udfff]/u;

/** The start of a path that is absolute, has a drive, or climbs out. */
const LEAVES_DESTINATION = /^(\/|[a-z]:|\.\.(\/|$))/i;

/** Normalises a path; `''` is the top. One that any system would take out of the destination is refused. */
export function checkedPath(setting: string, path: string): string {
  if (typeof path !== 'string' || NUL_OR_LONE_SURROGATE.test(path)) {
    throw invalidSetting(setting, 'a relative path', path);
  }
  const portable = posix.normalize(path.replaceAll('\\', '/'));
  const normal = sep === '/' ? posix.normalize(path) : portable;
  if (LEAVES_DESTINATION.test(portable) || LEAVES_DESTINATION.test(normal)) {
    throw new SlipwayError(
      'UNSAFE_PATH',
      `${setting} must be a relative path that stays inside the destination, but is ${show(path)}.`,
    );
  }
  return normal.replace(/^\.\/?$|\/$/, '');
}

/** Like {@link checkedPath}, for a file, which cannot be the top itself or end in a slash. */
export function checkedFilePath(setting: string, path: string): string {
  const normal = checkedPath(setting, path);
  if (normal === '' || path.endsWith('/')) throw invalidSetting(setting, 'the path of a file', path);
  return normal;
}

/** The folder that holds an entry; `''` at the top. */
export function parentOf(path: string): string {
  return path.slice(0, Math.max(0, path.lastIndexOf('/')));
}

/** The folders that hold an entry, from the nearest on, without the top. */
export function foldersAbove(path: string): string[] {
  const parent = parentOf(path);
  return parent === '' ? [] : [parent, ...foldersAbove(parent)];
}

export function nameOf(path: string): string {
  return path.slice(path.lastIndexOf('/') + 1);
}

export function below(folder: string, path: string): string {
  if (folder === '') return path;
  return path === '' ? folder : `${folder}/${path}`;
}
