/** Decodes a file that starts with ASCII or a byte-order mark. Unless its first bytes show UTF-16, it is in `encoding`. */
export function decodeText(bytes: Uint8Array, encoding = 'utf-8', options?: { fatal: boolean }): string {
  const [first, second] = bytes;
  const isLittleEndian = (first === 0xff && second === 0xfe) || (first && second === 0);
  const isBigEndian = (first === 0xfe && second === 0xff) || (first === 0 && second);
  return new TextDecoder(isLittleEndian ? 'utf-16le' : isBigEndian ? 'utf-16be' : encoding, options).decode(bytes);
}
