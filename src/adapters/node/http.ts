import type { IncomingMessage } from 'node:http';
import type { HttpAdapter } from '../http.js';

/** Built on node:http, because `fetch` holds a whole upload in memory and keeps its connections open after a run. */
export function nodeHttp(): HttpAdapter {
  return {
    async request({ method, url, headers, body, signal }) {
      const client = process.getBuiltinModule(
        new URL(url).protocol === 'https:' ? 'node:https' : 'node:http',
      ) as typeof import('node:http');
      const response = await new Promise<IncomingMessage>((resolve, reject) => {
        signal.throwIfAborted();
        const request = client.request(
          url,
          { method, headers: { 'user-agent': 'slipway', connection: 'close', ...headers } },
          resolve,
        );
        // Not the `signal` option, which reports a plain AbortError in place of the signal's reason.
        const abort = (): void => void request.destroy(signal.reason as Error);
        signal.addEventListener('abort', abort, { once: true });
        request.on('close', () => signal.removeEventListener('abort', abort)).on('error', reject);
        if (body === undefined || body instanceof Uint8Array) request.end(body);
        else process.getBuiltinModule('node:stream/promises').pipeline(body, request).catch(reject);
      });
      const fields = Object.entries(response.headers).map(([name, value]) => [name, String(value)] as const);
      return { status: response.statusCode ?? 0, headers: Object.fromEntries(fields), body: read(response, signal) };
    },
  };
}

async function* read(response: IncomingMessage, signal: AbortSignal): AsyncGenerator<Uint8Array> {
  try {
    yield* response as AsyncIterable<Uint8Array>;
  } finally {
    signal.throwIfAborted();
  }
}
