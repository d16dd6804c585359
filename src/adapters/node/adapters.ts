import type { Adapters } from '../adapters.js';
import type { ArchiveEncoders } from '../archives.js';
import { nodeArchives } from './archives.js';
import { nodeClock } from './clock.js';
import { nodeEnvironment } from './environment.js';
import { nodeFileSystem } from './file-system.js';
import { nodeHttp } from './http.js';
import { nodeProcesses } from './processes.js';

/**
 * The adapters that reach the real machine. They are the default; call this to wrap one of them.
 *
 * @example
 * ```ts
 * const { fs } = nodeAdapters();
 * const remove = async (path: string) => console.log('would remove', path);
 * new Project({ name: 'shop', adapters: { fs: { ...fs, remove } } });
 * ```
 */
export function nodeAdapters(): Adapters & {
  /** Zip and tar encoding, with a default for every option. */
  readonly archives: ArchiveEncoders;
} {
  const environment = nodeEnvironment();
  return {
    fs: nodeFileSystem(),
    archives: nodeArchives(environment),
    processes: nodeProcesses(),
    http: nodeHttp(),
    clock: nodeClock(),
    environment,
  };
}

/** Fills the gaps in `given` from `defaults`. */
export function completeAdapters(given: Partial<Adapters> | undefined, defaults: Adapters = nodeAdapters()): Adapters {
  return {
    fs: given?.fs ?? defaults.fs,
    archives: given?.archives ?? defaults.archives,
    processes: given?.processes ?? defaults.processes,
    http: given?.http ?? defaults.http,
    clock: given?.clock ?? defaults.clock,
    environment: given?.environment ?? defaults.environment,
  };
}
