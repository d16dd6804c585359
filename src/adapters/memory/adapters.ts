import type { Adapters } from '../adapters.js';
import { memoryArchives, type MemoryArchives } from './archives.js';
import { memoryClock, type MemoryClock } from './clock.js';
import { memoryEnvironment, type MemoryEnvironment } from './environment.js';
import { memoryFileSystem, type MemoryFileSystem } from './file-system.js';
import { memoryHttp, type MemoryHttp } from './http.js';
import { memoryProcesses, type MemoryProcesses } from './processes.js';

/** A full set of adapters, with the means to prepare and inspect each. */
export interface MemoryAdapters extends Adapters {
  /** An empty file system. */
  readonly fs: MemoryFileSystem;
  /** Encodes real archives, and remembers what went into them. */
  readonly archives: MemoryArchives;
  /** Runs functions in place of programs. */
  readonly processes: MemoryProcesses;
  /** Answers from a map. */
  readonly http: MemoryHttp;
  /** Stands still until it is advanced. */
  readonly clock: MemoryClock;
  /** Has no variables. */
  readonly environment: MemoryEnvironment;
}

/**
 * Creates adapters that touch no disk, network or process. Each call gives a new, empty world.
 *
 * @example
 * ```ts
 * const adapters = memoryAdapters();
 * await adapters.fs.writeFile('/shop/site/index.html', '<h1>Shop</h1>');
 * const project = new Project({ name: 'shop', dir: '/shop', adapters });
 * ```
 */
export function memoryAdapters(): MemoryAdapters {
  const clock = memoryClock();
  const environment = memoryEnvironment();
  return {
    fs: memoryFileSystem(clock, environment),
    archives: memoryArchives(environment),
    processes: memoryProcesses(),
    http: memoryHttp(),
    clock,
    environment,
  };
}
