// The time-out of a request. It runs only while the server is waited for, and anew after each piece of a transfer.
import type { Clock } from '../adapters/clock.js';
import { SilenceError, type Chunks } from './request.js';

/** An upload goes in pieces, so that a slow one is not taken for silence. */
const UPLOAD_PIECE_BYTES = 64 * 1024;

export class SilenceTimer {
  readonly #clock: Clock;
  readonly #timeoutMs: number;
  readonly #onSilence: (error: SilenceError) => void;
  #cancel: (() => void) | undefined;
  #isClosed = false;

  constructor(clock: Clock, timeoutMs: number, onSilence: (error: SilenceError) => void) {
    this.#clock = clock;
    this.#timeoutMs = timeoutMs;
    this.#onSilence = onSilence;
  }

  restart(): void {
    this.#cancel?.();
    if (this.#isClosed) return;
    this.#cancel = this.#clock.setTimer(this.#timeoutMs, () => {
      this.#onSilence(new SilenceError(`the request timed out: the server was silent for ${this.#timeoutMs} ms`));
    });
  }

  close(): void {
    this.#isClosed = true;
    this.#cancel?.();
  }

  async *sending(chunks: Chunks): AsyncGenerator<Uint8Array> {
    for await (const chunk of chunks) {
      for (let start = 0; start < chunk.length; start += UPLOAD_PIECE_BYTES) {
        this.restart();
        yield chunk.subarray(start, start + UPLOAD_PIECE_BYTES);
      }
    }
    this.restart();
  }

  /** The time that the reader takes over a chunk is not the server's. */
  async *receiving(chunks: Chunks): AsyncGenerator<Uint8Array> {
    this.restart();
    for await (const chunk of chunks) {
      this.#cancel?.();
      yield chunk;
      this.restart();
    }
    this.#cancel?.();
  }
}
