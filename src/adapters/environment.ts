/** What Debian gives to users without a home folder. @internal */
export const NO_HOME = '/nonexistent';

/** Somewhere to print. `process.stdout` and `process.stderr` fit. */
export interface Terminal {
  /** Prints text as it is. */
  write(text: string): unknown;
  /** Whether a person watches, so that lines may be redrawn. */
  readonly isTTY?: boolean;
  /** The width in characters. */
  readonly columns?: number;
}

/** What the library may know of the process and the machine. */
export interface Environment {
  /** The environment variables. */
  readonly variables: Readonly<Record<string, string | undefined>>;
  /** The operating system, as in `process.platform`. */
  readonly platform: string;
  /** The processor, as in `process.arch`. */
  readonly arch?: string;
  /** The working directory. */
  readonly cwd: string;
  /** The user's home folder, or `/nonexistent` if there is none. */
  readonly homeDir: string;
  /** The path of the running `node`. */
  readonly execPath: string;
  /** Where a reporter prints unless told otherwise. */
  readonly terminal: Terminal;
  /** How many files the process may have open, if the system says. @internal */
  openFileLimit?(): number | undefined;
}
