// How a task asks the library's own encoder to update a zip file. The offer travels with the encoder's stream, so an
// adapter that gives other bytes makes none.

type Chunks = AsyncIterable<Uint8Array>;

/** Where the data of one file lies in a zip. */
export interface PackedEntry {
  readonly path: string;
  /** The SHA-256 of its content. */
  readonly digest: string;
  readonly offset: number;
  readonly deflated: boolean;
  readonly crc32: number;
  readonly uncompressedSize: number;
  readonly compressedSize: number;
}

export interface ZipLayout {
  /** All that the compressed bytes depend on besides the content. */
  readonly encoder: string;
  readonly entries: readonly PackedEntry[];
}

export interface EarlierZip {
  readonly layout: ZipLayout;
  /** The SHA-256 that the whole file had when its layout was noted. */
  readonly digest: string;
  read(): Chunks;
}

export interface ZipUpdate {
  readonly earlier: EarlierZip | undefined;
  /** Is called before the stream ends. */
  readonly onLayout: (layout: ZipLayout) => void;
}

export const UPDATE = Symbol('slipway.updateZip');

/** `UPDATE` gives the same bytes as the stream itself, or fails with a {@link StaleZipError}. */
export type UpdatableZip = Chunks & { readonly [UPDATE]?: (update: ZipUpdate) => Chunks };

/** The earlier file is not what its layout describes, so the bytes that were given so far are worthless. */
export class StaleZipError extends Error {}
