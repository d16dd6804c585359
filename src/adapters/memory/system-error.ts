/** What was asked of an adapter, in the caller's own words. */
export interface Call<Operation extends string = string> {
  readonly operation: Operation;
  readonly path: string;
}

/** An error in the shape of those that Node gives for a failed system call. */
export function systemError(code: string, { operation, path }: Call): Error {
  return Object.assign(new Error(`${code}: ${operation} '${path}'`), { code, syscall: operation, path });
}
