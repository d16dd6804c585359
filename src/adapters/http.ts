/** One HTTP request. */
export interface HttpRequest {
  /** The method. */
  readonly method: 'GET' | 'PUT';
  /** An `http:` or `https:` URL without credentials. */
  readonly url: string;
  /** Headers by lower-case name. */
  readonly headers?: Readonly<Record<string, string>>;
  /** What to send. Give a stream a `content-length` header. */
  readonly body?: Uint8Array | AsyncIterable<Uint8Array>;
  /** Ends the request, and the reading of its response. */
  readonly signal: AbortSignal;
  /** The `http:` or `https:` URL of the proxy to go through. It may hold credentials. */
  readonly proxy?: string;
  /** Requests with the same signal here may share connections, which are closed when it is aborted. @internal */
  readonly keepAliveUntil?: AbortSignal;
}

/** The answer to an {@link HttpRequest}. */
export interface HttpResponse {
  /** The status code. */
  readonly status: number;
  /** Headers by lower-case name. */
  readonly headers: Readonly<Record<string, string | undefined>>;
  /** The content. To free the connection, read it to its end or abort the request's signal. */
  readonly body: AsyncIterable<Uint8Array>;
}

/** HTTP and HTTPS. */
export interface HttpAdapter {
  /** Sends one request, follows no redirect, and resolves at the response's headers, whatever the status. */
  request(request: HttpRequest): Promise<HttpResponse>;
}

/** A proxy would not open a tunnel to the server. @internal */
export class TunnelError extends Error {
  constructor(readonly status: number) {
    super(`CONNECT was answered with ${status}`);
  }
}
