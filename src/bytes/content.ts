// Content as users give it: text, bytes, or a stream of either.
import { isUint8Array } from 'node:util/types';
import { invalidSetting } from '../checks/values.js';
import { borrowed } from './lent-chunks.js';

type Chunk = string | Uint8Array;
export type Content = Chunk | AsyncIterable<Uint8Array>;

/** Not by `instanceof`, which fails for bytes from another realm, such as a test runner's. */
export function isTextOrBytes(value: unknown): value is Chunk {
  return typeof value === 'string' || isUint8Array(value);
}

/** Whether a value is an object that `for await` can read. */
export function isStream(value: unknown): boolean {
  return typeof value === 'object' && value !== null && (Symbol.asyncIterator in value || Symbol.iterator in value);
}

/** Checks what can be known before the content is read. {@link bytesOf} checks a stream's chunks as they come. */
export function checkContent(what: string, content: Content): void {
  if (isTextOrBytes(content)) return;
  const isReadable = Array.isArray(content) ? content.every(isTextOrBytes) : isStream(content);
  if (!isReadable || ArrayBuffer.isView(content)) throw invalidSetting(what, 'text, bytes or a stream', content);
}

/** The chunks of some content, for a reader that is done with each before it asks for the next. */
export function chunksOf(content: Content): Iterable<Chunk> | AsyncIterable<Chunk> {
  return isTextOrBytes(content) ? [content] : borrowed(content);
}

/** Text is encoded as UTF-8. Bytes are not copied. */
export function bytesOf(what: string, chunk: Chunk): Uint8Array {
  if (!isTextOrBytes(chunk)) throw invalidSetting(what, 'text or bytes', chunk);
  return typeof chunk === 'string' ? Buffer.from(chunk) : chunk;
}
