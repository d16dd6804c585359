// Requests to one server: credentials, redirects, time-outs and retries.
import type { LimitFunction } from 'p-limit';
import { messageOf } from '../errors/describe.js';
import { SlipwayError } from '../errors/slipway-error.js';
import { sleep, type Clock } from '../adapters/clock.js';
import { isSecure, type Endpoint } from './endpoint.js';
import type { HttpAdapter, HttpResponse } from '../adapters/http.js';

interface RequestContext {
  readonly http: HttpAdapter;
  readonly clock: Clock;
  readonly signal: AbortSignal;
}

/** What to send. It is read anew for each try. */
interface Upload {
  readonly size: number;
  read(): AsyncIterable<Uint8Array> | Iterable<Uint8Array>;
}

/** The server refused a request, or could not be reached. */
export class RequestError extends SlipwayError {
  constructor(
    url: string,
    content: Upload | undefined,
    reason: string,
    readonly status?: number,
    cause?: unknown,
  ) {
    super('REQUEST_FAILED', `Cannot ${content ? 'upload' : 'download'} ${url}: ${reason}.`, { cause });
  }
}

type BodyReader<T> = (body: AsyncIterable<Uint8Array>, length: number | undefined) => Promise<T>;

const PARALLEL_REQUESTS = 6;
const RETRY_PAUSES_MS = [100, 500];
const MOST_REDIRECTS = 10;
const UPLOAD_CHUNK = 256 * 1024;

/** A failure that another try may not meet. */
class Hiccup extends Error {}

export class HttpTransport {
  readonly #endpoint: Endpoint;
  #limit: Promise<LimitFunction> | undefined;

  /** The endpoint's time-out limits either each silence, which a retry may not meet again, or each whole request. */
  constructor(
    endpoint: Endpoint,
    private readonly timed: 'silence' | 'request' = 'silence',
  ) {
    this.#endpoint = endpoint;
  }

  /** Gives a file's content to `read`, anew for each try; `undefined` if the server has no such file. */
  get<T>(context: RequestContext, path: string, read: BodyReader<T>): Promise<T | undefined> {
    return this.#withRetries(context, path, undefined, read);
  }

  async put(context: RequestContext, path: string, content: Uint8Array | Upload): Promise<void> {
    const upload = content instanceof Uint8Array ? { size: content.length, read: () => inChunks(content) } : content;
    await this.#withRetries(context, path, upload, async () => undefined);
  }

  async #withRetries<T>(
    context: RequestContext,
    path: string,
    content: Upload | undefined,
    read: BodyReader<T>,
  ): Promise<T | undefined> {
    const url = `${this.#endpoint.url}/${path}`;
    const limit = await (this.#limit ??= import('p-limit').then(({ default: pLimit }) => pLimit(PARALLEL_REQUESTS)));
    for (let attempt = 0; ; attempt++) {
      try {
        return await limit(() => this.#exchange(context, url, content, read));
      } catch (error) {
        context.signal.throwIfAborted();
        if (!(error instanceof Hiccup)) throw error;
        const pause = RETRY_PAUSES_MS[attempt];
        if (pause === undefined) {
          throw new RequestError(url, content, `${error.message} (tried ${attempt + 1} times)`, undefined, error.cause);
        }
        await sleep(context.clock, pause, context.signal);
      }
    }
  }

  async #exchange<T>(
    context: RequestContext,
    url: string,
    content: Upload | undefined,
    read: BodyReader<T>,
  ): Promise<T | undefined> {
    context.signal.throwIfAborted();
    const { timeoutMs, authorization } = this.#endpoint;
    const controller = new AbortController();
    const signal = AbortSignal.any([context.signal, controller.signal]);
    let cancelTimer: (() => void) | undefined;
    const alive = (): void => {
      if (cancelTimer && this.timed === 'request') return;
      cancelTimer?.();
      if (!signal.aborted) {
        cancelTimer = context.clock.setTimer(timeoutMs, () =>
          controller.abort(new Error(`the server was silent for ${timeoutMs} ms`)),
        );
      }
    };
    try {
      let target = new URL(url);
      for (let redirects = 0; redirects <= MOST_REDIRECTS; redirects++) {
        alive();
        const trusted = authorization !== undefined && target.origin === new URL(url).origin;
        const headers = {
          ...(trusted && { authorization }),
          ...(content && { 'content-length': String(content.size) }),
        };
        const body = content && watched(content.read(), alive);
        const response = await context.http
          .request({ method: content ? 'PUT' : 'GET', url: target.href, headers, body, signal })
          .catch(hiccup);
        const { status } = response;
        if (status >= 200 && status < 300) {
          return await read(watched(response.body, alive), Number(response.headers['content-length']) || undefined);
        }
        if (!content && (status === 404 || status === 410)) return undefined;
        if (status >= 500 || status === 408 || status === 429) throw new Hiccup(`the server answered ${status}`);
        if (status === 401 || status === 403) {
          throw new RequestError(
            url,
            content,
            `${target.host} answered ${status} to a request ${trusted ? 'with' : 'without'} credentials`,
          );
        }
        target = this.#redirect(url, content, target, response);
      }
      throw new RequestError(url, content, `it redirects more than ${MOST_REDIRECTS} times`);
    } catch (error) {
      throw controller.signal.aborted && this.timed === 'request'
        ? new RequestError(url, content, `the request timed out after ${timeoutMs} ms`)
        : error;
    } finally {
      cancelTimer?.();
      controller.abort();
    }
  }

  #redirect(url: string, content: Upload | undefined, from: URL, { status, headers: { location } }: HttpResponse): URL {
    const followed = content ? [307, 308] : [301, 302, 303, 307, 308];
    if (!followed.includes(status) || location === undefined || !URL.canParse(location, from.href)) {
      throw new RequestError(url, content, `the server answered ${status}`, status);
    }
    const target = Object.assign(new URL(location, from), { username: '', password: '' });
    if (isSecure(target) || (target.protocol === 'http:' && this.#endpoint.allowInsecureProtocol)) return target;
    throw new RequestError(url, content, `it redirects to ${target.protocol}//${target.host}, which is not HTTPS`);
  }
}

async function* watched(
  chunks: AsyncIterable<Uint8Array> | Iterable<Uint8Array>,
  onChunk: () => void,
): AsyncGenerator<Uint8Array> {
  try {
    for await (const chunk of chunks) {
      onChunk();
      yield chunk;
    }
  } catch (error) {
    hiccup(error);
  }
}

function* inChunks(content: Uint8Array): Generator<Uint8Array> {
  for (let start = 0; start < content.length; start += UPLOAD_CHUNK) {
    yield content.subarray(start, start + UPLOAD_CHUNK);
  }
}

function hiccup(cause: unknown): never {
  throw new Hiccup(messageOf(cause) || 'the connection failed', { cause });
}
