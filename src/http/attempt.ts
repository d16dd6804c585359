// One try at a request: its credentials, its proxy and its redirects.
import { unlessAborted } from '../adapters/abort.js';
import { TunnelError, type HttpResponse } from '../adapters/http.js';
import { messageOf } from '../errors/describe.js';
import {
  contentOf,
  isDenied,
  isMissing,
  isRedirect,
  isSuccess,
  isTransient,
  PROXY_WANTS_LOGIN,
  retryAfterMs,
} from './answers.js';
import { isSecure, type Endpoint } from './endpoint.js';
import { proxyFor } from './proxy.js';
import {
  BusyError,
  ConnectionError,
  RequestError,
  RUN,
  TransientError,
  type BodyReader,
  type RequestContext,
  type ServerRequest,
} from './request.js';
import { SilenceTimer } from './silence.js';

const MOST_REDIRECTS = 10;

export class Attempt {
  readonly #context: RequestContext;
  readonly #endpoint: Endpoint;
  readonly #request: ServerRequest;
  readonly #timer: SilenceTimer;
  /** Ends the latest exchange with a server: at the time-out, or to free its connection. */
  #exchange = new AbortController();
  /** That of the latest exchange. */
  #proxy: URL | undefined;

  constructor(context: RequestContext, endpoint: Endpoint, request: ServerRequest) {
    this.#context = context;
    this.#endpoint = endpoint;
    this.#request = request;
    this.#timer = new SilenceTimer(context.clock, endpoint.timeoutMs, (error) => this.#exchange.abort(error));
  }

  /** What `read` makes of the answer; `undefined` if the server has no such file. */
  async run<T>(read: BodyReader<T>): Promise<T | undefined> {
    this.#context.signal.throwIfAborted();
    try {
      const response = await this.#followRedirects();
      if (!response || this.#request.upload) return undefined;
      const { body, length } = contentOf(this.#request, { ...response, body: this.#timer.receiving(response.body) });
      return await read(this.#withFailuresNamed(body), length);
    } finally {
      this.#timer.close();
      this.#exchange.abort();
    }
  }

  async #followRedirects(): Promise<HttpResponse | undefined> {
    let target = new URL(this.#request.url);
    for (let redirects = 0; redirects <= MOST_REDIRECTS; redirects++) {
      const response = await this.#send(target);
      const { status } = response;
      if (isSuccess(status, this.#request)) return response;
      if (isMissing(status) && !this.#request.upload) return undefined;
      if (isTransient(status)) throw new BusyError(status, retryAfterMs(response, this.#context.clock.now()));
      if (isDenied(status)) throw this.#deniedError(target, status);
      if (status === PROXY_WANTS_LOGIN && this.#proxy) throw this.#refusalOf(this.#proxy, status);
      target = this.#redirectTarget(target, response);
    }
    throw new RequestError(this.#request, `it redirects more than ${MOST_REDIRECTS} times`);
  }

  async #send(target: URL): Promise<HttpResponse> {
    const context = this.#context;
    const { upload } = this.#request;
    this.#exchange.abort();
    this.#exchange = new AbortController();
    this.#proxy = proxyFor(target, this.#endpoint.proxy, context.environment?.variables ?? {});
    this.#timer.restart();

    const request = {
      method: upload ? 'PUT' : 'GET',
      url: target.href,
      headers: this.#headersFor(target),
      body: upload && this.#timer.sending(upload.read()),
      signal: AbortSignal.any([context.signal, this.#exchange.signal]),
      proxy: this.#proxy?.href,
      keepAliveUntil: context[RUN]?.ended,
    } as const;
    try {
      return await unlessAborted(() => context.http.request(request), request.signal);
    } catch (error) {
      throw this.#failureOf(error);
    }
  }

  #headersFor(target: URL): Record<string, string> {
    const { upload } = this.#request;
    const authorization = this.#authorizationFor(target);
    return {
      'accept-encoding': 'identity',
      ...(authorization && { authorization }),
      ...(upload && { 'content-length': String(upload.size), 'content-type': 'application/octet-stream' }),
    };
  }

  /** Credentials follow no redirect to another origin. */
  #authorizationFor(target: URL): string | undefined {
    return target.origin === new URL(this.#request.url).origin ? this.#endpoint.login?.authorization : undefined;
  }

  #redirectTarget(from: URL, { status, headers: { location } }: HttpResponse): URL {
    if (!isRedirect(status, this.#request) || location === undefined || !URL.canParse(location, from.href)) {
      throw new RequestError(this.#request, `the server answered ${status}`, { status });
    }
    const target = new URL(location, from);
    target.username = '';
    target.password = '';
    const isAllowed = isSecure(target) || (target.protocol === 'http:' && this.#endpoint.allowInsecureProtocol);
    if (isAllowed) return target;
    throw new RequestError(this.#request, `it redirects to ${target.protocol}//${target.host}, which is not HTTPS`);
  }

  async *#withFailuresNamed(body: AsyncIterable<Uint8Array>): AsyncGenerator<Uint8Array> {
    try {
      yield* body;
    } catch (error) {
      throw this.#failureOf(error);
    }
  }

  #failureOf(cause: unknown): Error {
    const proxy = this.#proxy;
    if (cause instanceof TransientError) return cause;
    if (proxy && cause instanceof TunnelError && !isTransient(cause.status)) {
      return this.#refusalOf(proxy, cause.status);
    }

    const reason = messageOf(cause) || 'the connection failed';
    return new ConnectionError(proxy ? `${reason}, through the proxy at ${proxy.host}` : reason, { cause });
  }

  #deniedError(target: URL, status: number): RequestError {
    const request = kindOfRequest(this.#authorizationFor(target) !== undefined);
    const way = this.#proxy ? `, through the proxy at ${this.#proxy.host}` : '';
    return new RequestError(this.#request, `${target.host} answered ${status} to ${request}${way}`);
  }

  #refusalOf(proxy: URL, status: number): RequestError {
    const request = kindOfRequest(proxy.username + proxy.password !== '');
    return new RequestError(this.#request, `the proxy at ${proxy.host} answered ${status} to ${request}`);
  }
}

function kindOfRequest(hasCredentials: boolean): string {
  return hasCredentials ? 'a request with credentials' : 'a request without credentials';
}
