// What the status and the headers of an answer mean.
import type { HttpResponse } from '../adapters/http.js';
import { gunzip } from '../bytes/gzip-stream.js';
import { show } from '../errors/describe.js';
import { RequestError, type ServerRequest } from './request.js';

export const PROXY_WANTS_LOGIN = 407;

/** The other 2xx answers to a download hold no file, or only a part of it. */
export function isSuccess(status: number, { upload }: ServerRequest): boolean {
  return upload ? status >= 200 && status < 300 : status === 200 || status === 203;
}

/** For an upload, only those redirects count that keep the method. */
export function isRedirect(status: number, { upload }: ServerRequest): boolean {
  return (upload ? [307, 308] : [301, 302, 303, 307, 308]).includes(status);
}

export const isMissing = (status: number): boolean => status === 404 || status === 410;
export const isTransient = (status: number): boolean => status >= 500 || status === 408 || status === 429;
export const isDenied = (status: number): boolean => status === 401 || status === 403;

/** `Retry-After` holds seconds or a date. A date is read by the server's clock, if that is told. */
export function retryAfterMs({ headers }: HttpResponse, now: number): number | undefined {
  const value = headers['retry-after']?.trim() ?? '';
  if (/^\d+$/.test(value)) return Number(value) * 1000;
  const wait = Date.parse(value) - (Date.parse(headers.date ?? '') || now);
  return Number.isNaN(wait) ? undefined : wait;
}

/** Content codings are declined, but an object store sends a file in the one that it was uploaded with. */
export function contentOf(
  request: ServerRequest,
  { headers, body }: HttpResponse,
): { body: AsyncIterable<Uint8Array>; length: number | undefined } {
  const coding = headers['content-encoding']?.trim().toLowerCase() || 'identity';
  const isGzip = coding === 'gzip' || coding === 'x-gzip';
  // Some servers say so of every file with such a name.
  const isTheFileItself = isGzip && /\.t?gz$/.test(request.url);
  if (coding === 'identity' || isTheFileItself) return { body, length: Number(headers['content-length']) || undefined };
  if (isGzip) return { body: gunzip(body), length: undefined };
  throw new RequestError(request, `the server sent it in the content coding ${show(coding)}, which was declined`);
}
