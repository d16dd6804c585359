// One of the system's watchers, whose events go to the listeners of the folders that they concern.
import type { FSWatcher } from 'node:fs';
import { basename, dirname, join } from 'node:path';

export type Listener = (name: string | undefined) => void;

const fs = process.getBuiltinModule('node:fs');

interface Options {
  readonly recursive: boolean;
  /** No more events will come. */
  readonly onFailure: () => void;
  /** Its last listener has gone. */
  readonly onClose: () => void;
}

export class SharedWatcher {
  readonly #watcher: FSWatcher;
  readonly #onClose: () => void;
  /** By the path from the watched folder, which is `.` for itself. */
  readonly #listeners = new Map<string, Set<Listener>>();
  #isClosed = false;

  constructor(folder: string, { recursive, onFailure, onClose }: Options) {
    this.#onClose = onClose;
    this.#watcher = fs.watch(folder, { recursive }, (event, path) => this.#onEvent(event, path));
    this.#watcher.on('error', () => {
      if (!this.#isClosed) onFailure();
    });
  }

  listen(path: string, listener: Listener): () => void {
    const key = join(path);
    const own: Listener = (name) => listener(name);
    const listeners = this.#listeners.get(key) ?? new Set();
    this.#listeners.set(key, listeners.add(own));
    return () => {
      if (!listeners.delete(own) || listeners.size > 0) return;
      this.#listeners.delete(key);
      // A watch is often stopped only to be started again.
      queueMicrotask(() => this.#closeIfUnused());
    };
  }

  tellAll(): void {
    for (const key of [...this.#listeners.keys()]) this.#tell(key, undefined);
  }

  #onEvent(event: string, path: string | null): void {
    // Windows has no name to give after its buffer has overflowed.
    if (!path) return this.tellAll();
    // It also reports a folder whose content has changed, which that folder's own listeners hear of.
    const isOfContent = event === 'change' && this.#listeners.has(path);
    if (!isOfContent) this.#tell(dirname(path), basename(path));
  }

  #tell(key: string, name: string | undefined): void {
    const listeners = this.#listeners.get(key) ?? new Set<Listener>();
    for (const listener of [...listeners]) {
      if (listeners.has(listener)) listener(name);
    }
  }

  #closeIfUnused(): void {
    if (this.#isClosed || this.#listeners.size > 0) return;
    this.#isClosed = true;
    this.#watcher.close();
    this.#onClose();
  }
}
