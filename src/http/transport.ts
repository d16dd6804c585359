// Requests to one server: a few at a time, and each tried again after a failure that may pass.
import type { LimitFunction } from 'p-limit';
import { sleep } from '../adapters/clock.js';
import { Attempt } from './attempt.js';
import type { Endpoint } from './endpoint.js';
import { adviceOnProxy } from './proxy.js';
import {
  BusyError,
  ConnectionError,
  RequestError,
  SilenceError,
  TransientError,
  type BodyReader,
  type RequestContext,
  type ServerRequest,
  type Upload,
} from './request.js';

const PARALLEL_REQUESTS = 6;
const RETRY_PAUSES_MS = [100, 500];

export class HttpTransport {
  readonly #endpoint: Endpoint;
  readonly #retriesSilence: boolean;
  #limit: Promise<LimitFunction> | undefined;
  #hasWarned = false;

  /** A server that a build can do without is not worth a second time-out. */
  constructor(endpoint: Endpoint, { retriesSilence } = { retriesSilence: true }) {
    this.#endpoint = endpoint;
    this.#retriesSilence = retriesSilence;
  }

  /** Gives a file's content to `read`, anew for each try; `undefined` if the server has no such file. */
  get<T>(context: RequestContext, path: string, read: BodyReader<T>): Promise<T | undefined> {
    return this.#inTurn(context, { url: this.#urlOf(path) }, read);
  }

  async put(context: RequestContext, path: string, content: Uint8Array | Upload): Promise<void> {
    const upload = content instanceof Uint8Array ? { size: content.length, read: () => [content] } : content;
    await this.#inTurn(context, { url: this.#urlOf(path), upload }, async () => undefined);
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

  /** A request keeps its place while it waits for another try, so that a busy server is not sent the whole queue. */
  async #inTurn<T>(context: RequestContext, request: ServerRequest, read: BodyReader<T>): Promise<T | undefined> {
    this.#warnOfCredentialsOnce(context);
    this.#limit ??= import('p-limit').then(({ default: pLimit }) => pLimit(PARALLEL_REQUESTS));
    const limit = await this.#limit;
    return limit(() => this.#withRetries(context, request, read));
  }

  async #withRetries<T>(context: RequestContext, request: ServerRequest, read: BodyReader<T>): Promise<T | undefined> {
    for (let tries = 1; ; tries++) {
      try {
        return await new Attempt(context, this.#endpoint, request).run(read);
      } catch (error) {
        context.signal.throwIfAborted();
        if (!(error instanceof TransientError)) throw error;

        const pause = this.#pauseAfter(error, tries);
        if (pause === undefined) {
          throw new RequestError(request, this.#whyGivenUp(context, error, tries), { cause: error.cause });
        }
        await sleep(context.clock, pause, context.signal);
      }
    }
  }

  /** Nothing if there is to be no other try. */
  #pauseAfter(error: TransientError, tries: number): number | undefined {
    const pause = RETRY_PAUSES_MS[tries - 1];
    if (pause === undefined || (error instanceof SilenceError && !this.#retriesSilence)) return undefined;
    const asked = waitAskedBy(error);
    return asked > this.#endpoint.timeoutMs ? undefined : Math.max(pause, asked);
  }

  #whyGivenUp({ environment }: RequestContext, error: TransientError, tries: number): string {
    const { timeoutMs, proxy } = this.#endpoint;
    const asked = waitAskedBy(error);
    if (asked > timeoutMs) {
      return `${error.message}, and asks for a wait of ${Math.ceil(asked / 1000)} s, but timeoutMs is ${timeoutMs}`;
    }
    const count = tries > 1 ? ` (tried ${tries} times)` : '';
    const advice = error instanceof ConnectionError ? adviceOnProxy(proxy, environment?.variables ?? {}) : '';
    return `${error.message}${count}${advice}`;
  }
}

function waitAskedBy(error: TransientError): number {
  return error instanceof BusyError ? (error.retryAfterMs ?? 0) : 0;
}
