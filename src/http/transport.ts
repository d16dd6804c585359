// Requests to one server: a few at a time, and each tried again after a failure that may pass.
import type { LimitFunction } from 'p-limit';
import { sleep } from '../adapters/clock.js';
import { Attempt, type TimeoutScope } from './attempt.js';
import type { Endpoint } from './endpoint.js';
import {
  RequestError,
  TransientError,
  type BodyReader,
  type RequestContext,
  type ServerRequest,
  type Upload,
} from './request.js';

const PARALLEL_REQUESTS = 6;
const RETRY_PAUSES_MS = [100, 500];
/** An upload goes in pieces, so that a slow one is not taken for silence. */
const UPLOAD_CHUNK_BYTES = 256 * 1024;

export class HttpTransport {
  readonly #endpoint: Endpoint;
  readonly #timeoutScope: TimeoutScope;
  #limit: Promise<LimitFunction> | undefined;
  #hasWarned = false;

  constructor(endpoint: Endpoint, timeoutScope: TimeoutScope = 'silence') {
    this.#endpoint = endpoint;
    this.#timeoutScope = timeoutScope;
  }

  /** Gives a file's content to `read`, anew for each try; `undefined` if the server has no such file. */
  get<T>(context: RequestContext, path: string, read: BodyReader<T>): Promise<T | undefined> {
    return this.#withRetries(context, { url: this.#urlOf(path) }, read);
  }

  async put(context: RequestContext, path: string, content: Uint8Array | Upload): Promise<void> {
    const upload = content instanceof Uint8Array ? { size: content.length, read: () => inChunks(content) } : content;
    await this.#withRetries(context, { url: this.#urlOf(path), upload }, async () => undefined);
  }

  #urlOf(path: string): string {
    return `${this.#endpoint.url}/${path}`;
  }

  /** The call that was given the credentials had no logger, so the first request speaks for it. */
  #warnOfCredentialsOnce({ logger }: RequestContext): void {
    const warning = this.#endpoint.login?.warning;
    if (warning && !this.#hasWarned) logger.warn(warning);
    this.#hasWarned = true;
  }

  async #withRetries<T>(context: RequestContext, request: ServerRequest, read: BodyReader<T>): Promise<T | undefined> {
    this.#warnOfCredentialsOnce(context);
    this.#limit ??= import('p-limit').then(({ default: pLimit }) => pLimit(PARALLEL_REQUESTS));
    const limit = await this.#limit;
    for (let tries = 1; ; tries++) {
      try {
        return await limit(() => new Attempt(context, this.#endpoint, request, this.#timeoutScope).run(read));
      } catch (error) {
        context.signal.throwIfAborted();
        if (!(error instanceof TransientError)) throw error;
        const pause = RETRY_PAUSES_MS[tries - 1];
        if (pause === undefined) {
          throw new RequestError(request, `${error.message} (tried ${tries} times)`, { cause: error.cause });
        }
        await sleep(context.clock, pause, context.signal);
      }
    }
  }
}

function* inChunks(content: Uint8Array): Generator<Uint8Array> {
  for (let start = 0; start < content.length; start += UPLOAD_CHUNK_BYTES) {
    yield content.subarray(start, start + UPLOAD_CHUNK_BYTES);
  }
}
