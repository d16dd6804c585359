// The checksum files that a repository keeps beside each file.
import { SlipwayError } from '../../errors/slipway-error.js';
import { decodeText } from '../../files/decode-text.js';

/** In the order in which they are looked for. Nearly every repository has SHA-1, and many have nothing newer. */
export const CHECKSUM_ALGORITHMS = ['sha1', 'sha256', 'sha512', 'md5'] as const;

export interface Checksum {
  readonly algorithm: string;
  /** The checksum file: bare hex digits, or a line as `sha1sum` or `openssl` prints it. */
  readonly text: string;
}

/** Asks `read` for the checksum file with each extension, until there is one. */
export async function findChecksum(
  read: (extension: string) => Promise<Uint8Array | undefined>,
): Promise<Checksum | undefined> {
  for (const algorithm of CHECKSUM_ALGORITHMS) {
    const bytes = await read(algorithm);
    if (bytes) return { algorithm, text: decodeText(bytes) };
  }
  return undefined;
}

export function verifyChecksum(source: string, { algorithm, text }: Checksum, actual: string): void {
  const anyDigest = new RegExp(`\\b[0-9a-f]{${actual.length}}\\b`, 'g');
  const stated: string[] = text.toLowerCase().match(anyDigest) ?? [];
  if (stated.includes(actual)) return;
  const checksumFile = `its .${algorithm} file, which holds ${stated[0] ?? 'no checksum'}`;
  throw new SlipwayError('CHECKSUM_MISMATCH', `${source} does not match ${checksumFile}; the content has ${actual}.`);
}
