/** What a path holds. `'other'` is a socket, a pipe or a device. */
export type FileType = 'file' | 'directory' | 'symlink' | 'other';

/** The metadata of one path. */
export interface FileStat {
  /** What the path holds. */
  readonly type: FileType;
  /** The length in bytes. */
  readonly size: number;
  /** The permission bits, such as `0o755`. */
  readonly mode: number;
  /** When the content was last written, in milliseconds since 1970. Programs can set it. */
  readonly mtimeMs: number;
  /** When the content or metadata last changed. Programs cannot set it, so up-to-date checks rely on it. */
  readonly ctimeMs: number;
  /** The device that holds the file. */
  readonly dev: number;
  /** The file's number on its device. */
  readonly ino: number;
}

/** One name in a folder. */
export interface DirectoryEntry {
  /** The name, without the folder. */
  readonly name: string;
  /** What the name holds; a symlink is not followed. */
  readonly type: FileType;
}

/**
 * Files and folders. An adapter is given absolute paths, and rejects with errors that have Node's codes, such as
 * `ENOENT`. Whatever creates a path also creates its missing parent folders.
 */
export interface FileSystem {
  /** Describes a path, following symlinks; `undefined` if nothing is there. */
  stat(path: string): Promise<FileStat | undefined>;
  /** Like `stat`, but describes a symlink itself. */
  lstat(path: string): Promise<FileStat | undefined>;
  /** Lists a folder, in no particular order. */
  readdir(path: string): Promise<DirectoryEntry[]>;
  /** Reads a whole file. */
  readFile(path: string): Promise<Uint8Array>;
  /** Reads a whole file as UTF-8. */
  readText(path: string): Promise<string>;
  /**
   * Reads a file in chunks, which the caller may keep.
   * It opens the file on the first step, and closes it when the loop ends or is left.
   */
  readStream(path: string): AsyncIterable<Uint8Array>;
  /** Creates or truncates a file, and writes it. A `mode` is set exactly, whatever the umask. */
  writeFile(
    path: string,
    data: string | Uint8Array | AsyncIterable<Uint8Array>,
    options?: { mode?: number },
  ): Promise<void>;
  /** Copies a file's content and mode. */
  copyFile(from: string, to: string): Promise<void>;
  /** Creates a folder, unless it exists. */
  mkdir(path: string): Promise<void>;
  /** Removes a path and all below it, never through a symlink. A missing path is no error. */
  remove(path: string): Promise<void>;
  /** Moves a file or folder in one step, replacing a file at `to`. */
  rename(from: string, to: string): Promise<void>;
  /** Sets the permission bits. */
  chmod(path: string, mode: number): Promise<void>;
  /** Sets the modification time to the present. */
  touch(path: string): Promise<void>;
  /**
   * Creates a symlink at `path` that holds the text `target`.
   * Windows has links to files and links to folders, so `kind` says which, for a target that is not there yet.
   */
  symlink(target: string, path: string, kind?: 'file' | 'dir'): Promise<void>;
  /** Reads the text of a symlink. */
  readlink(path: string): Promise<string>;
  /** Resolves every symlink in an existing path. */
  realpath(path: string): Promise<string>;
  /**
   * Takes the lock named by `path` and resolves with its release, or with `undefined` if it is taken.
   * A lock ends with its process.
   */
  tryLock(path: string): Promise<(() => Promise<void>) | undefined>;
  /**
   * Calls `listener` with the name of each entry of a folder that may have changed,
   * until the returned function is called. Folders within `projectDir` may share one of the system's watchers.
   */
  watch(path: string, listener: (name: string | undefined) => void, projectDir?: string): () => void;
}
