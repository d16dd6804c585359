// Watches single folders. On Windows and macOS, many of them share one recursive watcher of the system's: Windows
// cannot rename a folder while one below it is open, and macOS fails at a few thousand watchers.
import { dirname, relative, sep } from 'node:path';
import { attempt } from './attempt.js';
import { isBun, isWindows } from './platform.js';
import { SharedWatcher, type Listener } from './shared-watcher.js';

const fs = process.getBuiltinModule('node:fs');

/** How often listeners are told to look for themselves, while events cannot be relied on. */
const POLL_MS = 1000;

/**
 * macOS has one stream of events for all watchers, and starts it anew, in its own time, when one is opened or closed.
 * What happens meanwhile is never reported, so listeners are told to look for themselves after these delays.
 */
const LOOK_AGAIN_MS = [250, 1000, 4000];

export class FolderWatchers {
  /** By their folder's path and identity, since another folder may have taken its place. */
  readonly #shared = new Map<string, SharedWatcher>();
  readonly #failed = new Set<SharedWatcher>();
  #laterLooks: NodeJS.Timeout[] = [];
  #polling: NodeJS.Timeout | undefined;

  watch(path: string, listener: Listener, projectDir: string | undefined): () => void {
    if (!watchesTrees() && !losesEvents()) return watchAlone(path, listener);

    const folder = fs.realpathSync.native(path);
    const base = watchesTrees() && projectDir !== undefined ? baseOf(folder, projectDir) : undefined;
    return this.#watcherOf(base ?? folder, base !== undefined).listen(relative(base ?? folder, folder), listener);
  }

  #watcherOf(folder: string, recursive: boolean): SharedWatcher {
    const { ino, birthtimeMs } = fs.statSync(folder, { bigint: true });
    const key = [folder, recursive, ino, birthtimeMs].join('\0');
    const known = this.#shared.get(key);
    if (known) return known;

    const watcher: SharedWatcher = new SharedWatcher(folder, {
      recursive,
      // It is not replaced, because another would most likely fail too, at once and for ever.
      onFailure: () => {
        this.#failed.add(watcher);
        this.#setTimers();
      },
      onClose: () => {
        this.#shared.delete(key);
        this.#failed.delete(watcher);
        this.#setTimers();
      },
    });
    this.#shared.set(key, watcher);
    this.#setTimers();
    return watcher;
  }

  #setTimers(): void {
    const isWatching = this.#shared.size > 0;
    const tellAll = (): void => [...this.#shared.values()].forEach((watcher) => watcher.tellAll());

    const delays = isWatching && process.platform === 'darwin' ? LOOK_AGAIN_MS : [];
    this.#laterLooks.forEach(clearTimeout);
    this.#laterLooks = delays.map((ms) => setTimeout(tellAll, ms));

    if (isWatching && (this.#failed.size > 0 || losesEvents())) {
      this.#polling ??= setInterval(tellAll, POLL_MS);
    } else {
      clearInterval(this.#polling);
      this.#polling = undefined;
    }
  }
}

/** Wine's recursive watcher misses the folders that were there before it. */
function watchesTrees(): boolean {
  const isWine = process.env.WINECONFIGDIR !== undefined;
  return (isWindows() && !isWine) || process.platform === 'darwin';
}

/** Bun reports only one name of a rename, and nothing from a folder that has been renamed. */
function losesEvents(): boolean {
  return isBun();
}

/**
 * The folder whose recursive watcher serves `folder`: the project's, or else the first on the way that does not hold
 * the project. Those that do hold it have none, since it would report most of what happens on the disk.
 */
function baseOf(folder: string, projectDir: string): string | undefined {
  const project = attempt(() => fs.realpathSync.native(projectDir)) ?? projectDir;
  let base: string | undefined;
  for (let step = folder; step !== project; step = dirname(step)) {
    if (dirname(step) === step || project.startsWith(step + sep)) return base;
    base = step;
  }
  return project;
}

function watchAlone(path: string, listener: Listener): () => void {
  let polling: NodeJS.Timeout | undefined;
  const watcher = fs.watch(path, (_event, name) => listener(name ?? undefined));
  watcher.on('error', () => {
    polling ??= setInterval(() => listener(undefined), POLL_MS);
  });
  return () => {
    clearInterval(polling);
    watcher.close();
  };
}
