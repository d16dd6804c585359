// A download or an upload, and the ways in which it can fail.
import type { Clock } from '../adapters/clock.js';
import type { Environment } from '../adapters/environment.js';
import type { HttpAdapter } from '../adapters/http.js';
import { SlipwayError } from '../errors/slipway-error.js';

/** The key under which a task's context holds its run. */
export const RUN = Symbol('run');

export interface RequestingRun {
  /** Aborted when the run is over. */
  readonly ended: AbortSignal | undefined;
}

export interface RequestContext {
  readonly [RUN]?: RequestingRun;
  readonly environment?: Pick<Environment, 'variables'>;
  readonly http: HttpAdapter;
  readonly clock: Clock;
  readonly signal: AbortSignal;
  readonly logger: { warn(message: string): void };
}

export type Chunks = AsyncIterable<Uint8Array> | Iterable<Uint8Array>;

/** What to send. It is read anew for each try. */
export interface Upload {
  readonly size: number;
  read(): Chunks;
}

export interface ServerRequest {
  readonly url: string;
  /** Absent for a download. */
  readonly upload?: Upload;
}

/** Takes the content of an answer, and its length if the server gave one. */
export type BodyReader<T> = (body: AsyncIterable<Uint8Array>, length: number | undefined) => Promise<T>;

/** The server refused a request, or could not be reached. */
export class RequestError extends SlipwayError {
  readonly status: number | undefined;

  constructor({ url, upload }: ServerRequest, reason: string, details: { status?: number; cause?: unknown } = {}) {
    super('REQUEST_FAILED', `Cannot ${upload ? 'upload' : 'download'} ${url}: ${reason}.`, { cause: details.cause });
    this.status = details.status;
  }
}

/** A failure that another try may not meet. */
export class TransientError extends Error {}

/** No answer came, or it broke off. */
export class ConnectionError extends TransientError {}

export class SilenceError extends ConnectionError {}

/** The server cannot answer just now. */
export class BusyError extends TransientError {
  constructor(
    status: number,
    /** How long it asked to be left alone. */
    readonly retryAfterMs: number | undefined,
  ) {
    super(`the server answered ${status}`);
  }
}
