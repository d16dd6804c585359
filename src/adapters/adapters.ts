import type { ArchiveAdapter } from './archives.js';
import type { Clock } from './clock.js';
import type { Environment } from './environment.js';
import type { FileSystem } from './file-system.js';
import type { HttpAdapter } from './http.js';
import type { ProcessAdapter } from './processes.js';

/** Every effect that the library has. Pass any of them to replace the Node implementation. */
export interface Adapters {
  /** Files and folders. */
  readonly fs: FileSystem;
  /** Zip and tar encoding. */
  readonly archives: ArchiveAdapter;
  /** Child processes. */
  readonly processes: ProcessAdapter;
  /** HTTP and HTTPS. */
  readonly http: HttpAdapter;
  /** Time and timers. */
  readonly clock: Clock;
  /** Environment variables, folders and the terminal. */
  readonly environment: Environment;
}
