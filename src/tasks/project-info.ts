import type { Adapters } from '../adapters/adapters.js';
import type { TaskProvider } from './task-provider.js';

/** What a task knows of its project. */
export interface ProjectInfo {
  /** The project's name. */
  readonly name: string;
  /** `':'` for the root project, `':a:b'` below it. */
  readonly path: string;
  /** The absolute folder against which relative paths resolve. */
  readonly dir: string;
  /** The absolute folder for outputs. */
  readonly buildDir: string;
  /** The project's version, if it has one. */
  readonly version: string | undefined;
  /** The project at the top of the tree, whose folder holds the saved state. */
  readonly root: ProjectInfo;
  /** @internal */
  readonly children: readonly ProjectInfo[];
  /** The adapters that the project's tasks run with. */
  readonly adapters: Adapters;
  /** Finds a task by name or path, or throws an error that says that `askedBy` wanted it. @internal */
  locateTask(path: string, askedBy: string): TaskProvider;
}

/** A project and all below it: each before its children, and those by name. */
export function treeOf<T extends { readonly children: readonly T[] }>(project: T): T[] {
  return [project, ...project.children.flatMap(treeOf)];
}
