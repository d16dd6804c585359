import { bytesOf, chunksOf } from '../../bytes/content.js';
import { checkHttpRequest } from '../check-requests.js';
import type { HttpAdapter, HttpRequest, HttpResponse } from '../http.js';

/** A web in a map: PUT stores a body under its URL, and GET answers with it or with 404. */
export interface MemoryHttp extends HttpAdapter {
  /** The bodies by URL. Add to it to serve something. */
  readonly resources: Map<string, Uint8Array | string>;
  /** Every request so far, in order. */
  readonly requests: readonly HttpRequest[];
}

export function memoryHttp(): MemoryHttp {
  const resources = new Map<string, Uint8Array | string>();
  const requests: HttpRequest[] = [];

  async function put({ url, body }: HttpRequest): Promise<HttpResponse> {
    const chunks: Uint8Array[] = [];
    for await (const chunk of chunksOf(body ?? '')) {
      chunks.push(Buffer.from(bytesOf('Each chunk of the body of http.request', chunk)));
    }
    resources.set(String(url), Buffer.concat(chunks));
    return { status: 201, headers: {}, body: streamOf(new Uint8Array()) };
  }

  function get({ url }: HttpRequest): HttpResponse {
    const found = resources.get(String(url));
    const content = Buffer.from(bytesOf('Each value in http.resources', found ?? ''));
    return {
      status: found === undefined ? 404 : 200,
      headers: { 'content-length': String(content.length) },
      body: streamOf(content),
    };
  }

  return {
    resources,
    requests,
    async request(given) {
      const request = checkHttpRequest(given);
      request.signal.throwIfAborted();
      requests.push(request);
      return request.method === 'PUT' ? put(request) : get(request);
    },
  };
}

async function* streamOf(content: Uint8Array): AsyncGenerator<Uint8Array> {
  if (content.length > 0) yield content;
}
