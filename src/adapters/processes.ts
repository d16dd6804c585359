/** A program to run. */
export interface ProcessRequest {
  /** The program: a path, or a name to look up on the `PATH` of `env`. */
  readonly command: string;
  /** Makes `command` a line for the system's shell; `args` is then empty. */
  readonly shell?: boolean;
  /** The arguments, passed as they are. */
  readonly args: readonly string[];
  /** The working directory. */
  readonly cwd: string;
  /**
   * The whole environment. A variable that is `undefined` is left out.
   * Node's adapter adds `SLIPWAY_PROGRAM`, by which it finds all that the program starts.
   */
  readonly env: Readonly<Record<string, string | undefined>>;
  /** What the program reads on its standard input; by default nothing. */
  readonly input?: string | Uint8Array;
  /** Gives the program this process's own standard streams, in place of `input`, `onStdout` and `onStderr`. */
  readonly inheritStdio?: boolean;
  /** Receives the standard output as it comes. */
  readonly onStdout?: (chunk: Uint8Array) => void;
  /** Receives the error output as it comes. */
  readonly onStderr?: (chunk: Uint8Array) => void;
  /** Ends the program and its children. `run` then rejects with the signal's reason. */
  readonly signal?: AbortSignal;
  /** Ends what the program has left running, when it ends by itself. @internal */
  readonly endsLeftovers?: boolean;
}

/** How a program ended. */
export interface ProcessResult {
  /** The exit code, unless a signal ended the program. */
  readonly exitCode: number | undefined;
  /** The signal that ended the program, such as `SIGKILL`. */
  readonly signal?: string;
}

/** Child processes. */
export interface ProcessAdapter {
  /** Runs a program to its end, whatever its exit code. Rejects, with a code such as `ENOENT`, if it cannot start. */
  run(request: ProcessRequest): Promise<ProcessResult>;
}
