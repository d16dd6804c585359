// Built on node:http, because `fetch` holds a whole upload in memory and keeps its connections open after a run.
import type { ClientRequest, IncomingMessage } from 'node:http';
import { isTextOrBytes } from '../../bytes/content.js';
import { onAbort, unlessAborted } from '../abort.js';
import { checkHttpRequest } from '../check-requests.js';
import { TunnelError, type HttpAdapter, type HttpRequest, type HttpResponse } from '../http.js';
import { Connections } from './connections.js';
import { withArgumentsCheckedByNode } from './refusals.js';
import { upload } from './upload.js';

/** An answer that nobody reads, such as the page of a 404, is skipped up to this size to save its connection. */
const MOST_SKIPPED_BYTES = 64 * 1024;

export function nodeHttp(): HttpAdapter {
  const shared = new WeakMap<AbortSignal, Connections>();

  function sharedUntil(end: AbortSignal): Connections {
    const known = shared.get(end);
    if (known) return known;
    const connections = new Connections();
    shared.set(end, connections);
    onAbort(end, () => connections.close());
    return connections;
  }

  return {
    async request(given) {
      const request = checkHttpRequest(given);
      const { keepAliveUntil, signal } = request;
      const isShared = keepAliveUntil !== undefined && !keepAliveUntil.aborted;
      const connections = isShared ? sharedUntil(keepAliveUntil) : new Connections();

      const start = await connections.prepare(request);
      signal.throwIfAborted();
      const outgoing = withArgumentsCheckedByNode('http.request', start);
      const exchange = new Exchange(outgoing, request, isShared ? undefined : connections);
      return unlessAborted(() => exchange.response, signal);
    },
  };
}

/** One request and its answer. */
class Exchange {
  readonly response: Promise<HttpResponse>;
  readonly #outgoing: ClientRequest;
  readonly #signal: AbortSignal;
  /** Set if no other request uses them. */
  readonly #ownConnections: Connections | undefined;
  #incoming: IncomingMessage | undefined;
  #isBeingRead = false;

  constructor(outgoing: ClientRequest, { body, signal }: HttpRequest, ownConnections: Connections | undefined) {
    this.#outgoing = outgoing;
    this.#signal = signal;
    this.#ownConnections = ownConnections;

    const stopListening = onAbort(signal, () => this.#abandon());
    outgoing.once('close', () => {
      stopListening();
      ownConnections?.close();
    });
    this.response = this.#send(body).catch((error: unknown) => {
      this.#destroy();
      throw error;
    });
  }

  async #send(body: HttpRequest['body']): Promise<HttpResponse> {
    const answered = this.#answer();
    const sent = this.#sendBody(body);
    const incoming = await Promise.race([answered, sent.then(() => answered)]);
    // A server may accept an upload before it has all of it.
    if (!this.#isRefused) await sent;

    const headers = Object.entries(incoming.headers).map(([name, value]) => [name, String(value)] as const);
    return { status: incoming.statusCode ?? 0, headers: Object.fromEntries(headers), body: this.#read(incoming) };
  }

  async #sendBody(body: HttpRequest['body']): Promise<void> {
    if (!body) {
      this.#outgoing.end();
      return;
    }
    if (isTextOrBytes(body)) this.#outgoing.setHeader('content-length', Buffer.byteLength(body));
    await upload(this.#outgoing, body, () => !this.#isRefused);
  }

  #answer(): Promise<IncomingMessage> {
    return new Promise((resolve, reject) => {
      this.#outgoing
        .on('error', reject)
        .once('close', () => reject(new Error('the connection was closed without an answer')))
        .once('upgrade', (_answer, socket) => {
          socket.destroy();
          reject(new Error('the server answered 101, and switched to another protocol'));
        })
        // The agent would pass the proxy's refusal off as the server's answer.
        .once('proxyConnect', ({ statusCode }: { statusCode: number }) => {
          if (statusCode !== 200) reject(new TunnelError(statusCode));
        })
        .once('response', (incoming) => {
          this.#incoming = incoming;
          resolve(incoming);
        });
    });
  }

  get #isRefused(): boolean {
    return (this.#incoming?.statusCode ?? 0) >= 300;
  }

  async *#read(incoming: IncomingMessage): AsyncGenerator<Uint8Array> {
    this.#signal.throwIfAborted();
    this.#isBeingRead = true;
    try {
      yield* incoming as AsyncIterable<Uint8Array>;
    } finally {
      // An upload that was cut short leaves its connection unfit for another request.
      if (!this.#outgoing.writableEnded) this.#destroy();
      this.#signal.throwIfAborted();
    }
  }

  #abandon(): void {
    const incoming = this.#incoming;
    const isReusable = incoming && !this.#ownConnections && this.#outgoing.writableEnded;
    if (isReusable && !this.#isBeingRead) skip(incoming);
    else if (!isReusable || !incoming.readableEnded) this.#destroy();
  }

  #destroy(): void {
    this.#outgoing.destroy();
    this.#ownConnections?.close();
  }
}

function skip(incoming: IncomingMessage): void {
  let skipped = 0;
  incoming.on('data', (chunk: Uint8Array) => {
    skipped += chunk.length;
    if (skipped > MOST_SKIPPED_BYTES) incoming.destroy();
  });
}
