// One try at a request: its credentials, its redirects and its time-out.
import type { HttpResponse } from '../adapters/http.js';
import { messageOf } from '../errors/describe.js';
import { isSecure, type Endpoint } from './endpoint.js';
import {
  RequestError,
  TransientError,
  type BodyReader,
  type Chunks,
  type RequestContext,
  type ServerRequest,
} from './request.js';

/** What an endpoint's time-out limits: each silence, which a retry may not meet again, or each whole request. */
export type TimeoutScope = 'silence' | 'request';

const MOST_REDIRECTS = 10;
const DOWNLOAD_REDIRECTS = [301, 302, 303, 307, 308];
/** The other redirects allow a change of method. */
const UPLOAD_REDIRECTS = [307, 308];

const isSuccess = (status: number): boolean => status >= 200 && status < 300;
const isMissing = (status: number): boolean => status === 404 || status === 410;
const isTransient = (status: number): boolean => status >= 500 || status === 408 || status === 429;
const isDenied = (status: number): boolean => status === 401 || status === 403;

export class Attempt {
  readonly #context: RequestContext;
  readonly #endpoint: Endpoint;
  readonly #request: ServerRequest;
  readonly #timeoutScope: TimeoutScope;
  /** Aborted by the time-out, and at the end, to free the connection. */
  readonly #controller = new AbortController();
  readonly #signal: AbortSignal;
  #cancelTimer: (() => void) | undefined;

  constructor(context: RequestContext, endpoint: Endpoint, request: ServerRequest, timeoutScope: TimeoutScope) {
    this.#context = context;
    this.#endpoint = endpoint;
    this.#request = request;
    this.#timeoutScope = timeoutScope;
    this.#signal = AbortSignal.any([context.signal, this.#controller.signal]);
  }

  /** What `read` makes of the answer; `undefined` if the server has no such file. */
  async run<T>(read: BodyReader<T>): Promise<T | undefined> {
    this.#context.signal.throwIfAborted();
    try {
      const response = await this.#followRedirects();
      if (!response) return undefined;
      const length = Number(response.headers['content-length']) || undefined;
      return await read(this.#watch(response.body), length);
    } catch (error) {
      const isOutOfTime = this.#timeoutScope === 'request' && this.#controller.signal.aborted;
      if (!isOutOfTime) throw error;
      throw new RequestError(this.#request, `the request timed out after ${this.#endpoint.timeoutMs} ms`);
    } finally {
      this.#cancelTimer?.();
      this.#controller.abort();
    }
  }

  async #followRedirects(): Promise<HttpResponse | undefined> {
    let target = new URL(this.#request.url);
    for (let redirects = 0; redirects <= MOST_REDIRECTS; redirects++) {
      const response = await this.#send(target);
      const { status } = response;
      if (isSuccess(status)) return response;
      if (isMissing(status) && !this.#request.upload) return undefined;
      if (isTransient(status)) throw new TransientError(`the server answered ${status}`);
      if (isDenied(status)) throw this.#deniedError(target, status);
      target = this.#redirectTarget(target, response);
    }
    throw new RequestError(this.#request, `it redirects more than ${MOST_REDIRECTS} times`);
  }

  #send(target: URL): Promise<HttpResponse> {
    this.#noteActivity();
    const { upload } = this.#request;
    const authorization = this.#authorizationFor(target);
    const headers: Record<string, string> = {};
    if (authorization) headers.authorization = authorization;
    if (upload) headers['content-length'] = String(upload.size);

    const method = upload ? 'PUT' : 'GET';
    const body = upload && this.#watch(upload.read());
    return this.#context.http
      .request({ method, url: target.href, headers, body, signal: this.#signal })
      .catch(failAsTransient);
  }

  /** Credentials follow no redirect to another origin. */
  #authorizationFor(target: URL): string | undefined {
    return target.origin === new URL(this.#request.url).origin ? this.#endpoint.login?.authorization : undefined;
  }

  #deniedError(target: URL, status: number): RequestError {
    const kind = this.#authorizationFor(target) ? 'with credentials' : 'without credentials';
    return new RequestError(this.#request, `${target.host} answered ${status} to a request ${kind}`);
  }

  #redirectTarget(from: URL, { status, headers: { location } }: HttpResponse): URL {
    const followed = this.#request.upload ? UPLOAD_REDIRECTS : DOWNLOAD_REDIRECTS;
    const isRedirect = followed.includes(status) && location !== undefined && URL.canParse(location, from.href);
    if (!isRedirect) throw new RequestError(this.#request, `the server answered ${status}`, { status });

    const target = new URL(location, from);
    target.username = '';
    target.password = '';
    const isAllowed = isSecure(target) || (target.protocol === 'http:' && this.#endpoint.allowInsecureProtocol);
    if (isAllowed) return target;
    throw new RequestError(this.#request, `it redirects to ${target.protocol}//${target.host}, which is not HTTPS`);
  }

  /** Passes on what is sent or received. Each chunk ends a silence, and a stream that breaks is worth another try. */
  async *#watch(chunks: Chunks): AsyncGenerator<Uint8Array> {
    try {
      for await (const chunk of chunks) {
        this.#noteActivity();
        yield chunk;
      }
    } catch (error) {
      failAsTransient(error);
    }
  }

  /** Starts the timer, or starts it anew if it measures silence. */
  #noteActivity(): void {
    const isRunning = this.#cancelTimer !== undefined;
    if (isRunning && this.#timeoutScope === 'request') return;
    this.#cancelTimer?.();
    if (this.#signal.aborted) return;

    const { timeoutMs } = this.#endpoint;
    this.#cancelTimer = this.#context.clock.setTimer(timeoutMs, () => {
      this.#controller.abort(new Error(`the server was silent for ${timeoutMs} ms`));
    });
  }
}

function failAsTransient(cause: unknown): never {
  throw new TransientError(messageOf(cause) || 'the connection failed', { cause });
}
