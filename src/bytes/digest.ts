// Digests and random names. node:crypto takes milliseconds to load, so it is loaded on first use.
import { borrowed } from './lent-chunks.js';

/** A running hash. */
export interface Hasher {
  update(data: string | Uint8Array): unknown;
  digest(encoding: 'hex'): string;
}

let loaded: typeof import('node:crypto') | undefined;

function crypto(): typeof import('node:crypto') {
  loaded ??= process.getBuiltinModule('node:crypto');
  return loaded;
}

export function createHasher(algorithm = 'sha256'): Hasher {
  return crypto().createHash(algorithm);
}

/** The digest of text or bytes, in hex. */
export function digestOf(data: string | Uint8Array, algorithm = 'sha256'): string {
  return crypto().hash(algorithm, data, 'hex');
}

/** The digest of a stream, in hex. */
export async function digestOfStream(chunks: AsyncIterable<Uint8Array>, algorithm = 'sha256'): Promise<string> {
  const hasher = createHasher(algorithm);
  for await (const chunk of borrowed(chunks)) hasher.update(chunk);
  return hasher.digest('hex');
}

/** Twelve random hex digits, for a name that no other process picks. */
export function uniqueToken(): string {
  return crypto().randomUUID().slice(-12);
}
