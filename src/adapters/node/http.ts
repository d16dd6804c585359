// Built on node:http, because `fetch` holds a whole upload in memory and keeps its connections open after a run.
import type { ClientRequest, IncomingMessage } from 'node:http';
import { bytesOf, isTextOrBytes } from '../../bytes/content.js';
import { onAbort } from '../abort.js';
import { checkHttpRequest } from '../check-requests.js';
import type { HttpAdapter, HttpRequest } from '../http.js';
import { withArgumentsCheckedByNode } from './refusals.js';

export function nodeHttp(): HttpAdapter {
  return {
    async request(given) {
      const request = checkHttpRequest(given);
      const response = await send(request);
      const headers = Object.entries(response.headers).map(([name, value]) => [name, String(value)] as const);
      return {
        status: response.statusCode ?? 0,
        headers: Object.fromEntries(headers),
        body: read(response, request.signal),
      };
    },
  };
}

function send(request: HttpRequest): Promise<IncomingMessage> {
  const { body, signal } = request;
  return new Promise((resolve, reject) => {
    signal.throwIfAborted();
    const outgoing = withArgumentsCheckedByNode('http.request', () => open(request));
    outgoing.once('response', resolve);
    outgoing.on('error', reject);
    destroyOnAbort(outgoing, signal);

    if (!body || isTextOrBytes(body)) outgoing.end(body);
    else process.getBuiltinModule('node:stream/promises').pipeline(body, checkedChunks, outgoing).catch(reject);
  });
}

async function* checkedChunks(body: AsyncIterable<Uint8Array>): AsyncGenerator<Uint8Array> {
  for await (const chunk of body) yield bytesOf('Each chunk of the body of http.request', chunk);
}

function open({ method, url, headers }: HttpRequest): ClientRequest {
  const isSecure = new URL(url).protocol === 'https:';
  const client = isSecure ? process.getBuiltinModule('node:https') : process.getBuiltinModule('node:http');
  return client.request(url, { method, headers: { 'user-agent': 'slipway', connection: 'close', ...headers } });
}

/** Node's own `signal` option reports a plain AbortError in place of the signal's reason. */
function destroyOnAbort(outgoing: ClientRequest, signal: AbortSignal): void {
  const stopListening = onAbort(signal, () => outgoing.destroy(signal.reason as Error));
  outgoing.on('close', stopListening);
}

async function* read(response: IncomingMessage, signal: AbortSignal): AsyncGenerator<Uint8Array> {
  try {
    yield* response as AsyncIterable<Uint8Array>;
  } finally {
    signal.throwIfAborted();
  }
}
