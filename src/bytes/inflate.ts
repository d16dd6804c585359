// What it takes to read a zip entry. node:zlib takes milliseconds to load, so it is loaded on first use.

/** Inflates the content of a zip entry. It throws rather than give more than `size` bytes. */
export function inflate(data: Uint8Array, size: number): Uint8Array {
  return process.getBuiltinModule('node:zlib').inflateRawSync(data, { maxOutputLength: Math.max(1, size) });
}

export function crc32(data: Uint8Array): number {
  return process.getBuiltinModule('node:zlib').crc32(data);
}
