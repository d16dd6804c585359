/** Decodes a file that starts with ASCII or a byte-order mark: as UTF-16 if its first bytes show that. */
export function decodeText(bytes: Uint8Array, encoding = 'utf-8', options?: { fatal: boolean }): string {
  return new TextDecoder(utf16EncodingOf(bytes) ?? encoding, options).decode(bytes);
}

/** Without a mark, UTF-16 shows in the zero byte that pads an ASCII character. */
function utf16EncodingOf([first, second]: Uint8Array): 'utf-16le' | 'utf-16be' | undefined {
  if (first === 0xff && second === 0xfe) return 'utf-16le';
  if (first === 0xfe && second === 0xff) return 'utf-16be';
  if (first && second === 0) return 'utf-16le';
  if (first === 0 && second) return 'utf-16be';
  return undefined;
}
