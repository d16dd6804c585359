// The classes in a folder that javac has filled, and the sources that they came from.
import { basename, dirname, posix, sep } from 'node:path';
import type { FileSystem } from '../../adapters/file-system.js';
import { childPath } from '../../files/paths.js';
import { readClassFile, sourceFileOf, type ClassFile } from '../classes/class-file.js';

export class ClassFolder {
  readonly #fs: FileSystem;
  readonly #dir: string;
  /** The classes of each package that has been asked for, by its folder. */
  readonly #packages = new Map<string, ClassFile[]>();

  constructor(fs: FileSystem, dir: string) {
    this.#fs = fs;
    this.#dir = dir;
  }

  fileOf(className: string): string {
    return childPath(this.#dir, `${className}.class`);
  }

  async find(className: string): Promise<ClassFile | undefined> {
    const file = this.fileOf(className);
    return (await this.#fs.stat(file)) && readClassFile(await this.#fs.readFile(file));
  }

  /** The classes that bear a source's name, in each package that its folder may stand for. */
  async classesNamedAfter(source: string): Promise<ClassFile[]> {
    const folders = dirname(source).split(sep);
    const classes: ClassFile[] = [];
    for (let start = 1; start <= folders.length; start++) {
      const inPackage = await this.#classesIn(folders.slice(start).join('/'));
      classes.push(...inPackage.filter((classFile) => sourceFileOf(classFile) === basename(source)));
    }
    return classes;
  }

  async #classesIn(folder: string): Promise<ClassFile[]> {
    const known = this.#packages.get(folder);
    if (known) return known;

    const path = childPath(this.#dir, folder);
    const entries = (await this.#fs.stat(path))?.type === 'directory' ? await this.#fs.readdir(path) : [];
    const classes: ClassFile[] = [];
    for (const { name } of entries.filter((entry) => entry.type === 'file' && entry.name.endsWith('.class'))) {
      classes.push(readClassFile(await this.#fs.readFile(childPath(path, name))));
    }
    this.#packages.set(folder, classes);
    return classes;
  }
}

/** The source of a class: of those whose path ends in its package and file name, the only one. */
export function sourceOf(classFile: ClassFile, sources: readonly string[]): string | undefined {
  const ending = sep + posix.join(posix.dirname(classFile.name), sourceFileOf(classFile)).replaceAll('/', sep);
  const fitting = sources.filter((source) => source.endsWith(ending));
  return fitting.length === 1 ? fitting[0] : undefined;
}
