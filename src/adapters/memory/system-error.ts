/** What was asked of an adapter, in the caller's own words. */
export interface Call<Operation extends string = string> {
  readonly operation: Operation;
  readonly path: string;
  /** The second path of a copy or a rename. */
  readonly dest?: string;
}

/** An error in the shape of those that Node gives for a failed system call. */
export function systemError(code: string, { operation, ...paths }: Call): Error {
  const shown = paths.dest === undefined ? `'${paths.path}'` : `'${paths.path}' -> '${paths.dest}'`;
  return Object.assign(new Error(`${code}: ${operation} ${shown}`), { code, syscall: operation }, paths);
}
