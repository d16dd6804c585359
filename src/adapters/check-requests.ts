// Checks what the process and HTTP adapters are asked to do, for the Node and the in-memory ones alike.
import { checkContent, isTextOrBytes } from '../bytes/content.js';
import { invalidSetting, isList } from '../checks/values.js';
import type { HttpRequest } from './http.js';
import type { ProcessRequest } from './processes.js';

/** What a field must be, in words and as a test. */
type Kind = readonly [expected: string, fits: (value: unknown) => boolean];

const TEXT: Kind = ['a string', (value) => typeof value === 'string'];
const TEXT_OR_URL: Kind = ['a string', (value) => typeof value === 'string' || value instanceof URL];
const TEXT_OR_BYTES: Kind = ['text or bytes', isTextOrBytes];
const LIST: Kind = ['a list', isList];
const OBJECT: Kind = ['an object', isObject];
const FUNCTION: Kind = ['a function', (value) => typeof value === 'function'];
const SIGNAL: Kind = ['an AbortSignal', (value) => isObject(value) && 'throwIfAborted' in value];

const OPTIONAL_IN_PROCESS_REQUESTS = {
  args: LIST,
  cwd: TEXT_OR_URL,
  env: OBJECT,
  input: TEXT_OR_BYTES,
  onStdout: FUNCTION,
  onStderr: FUNCTION,
  signal: SIGNAL,
};

const OPTIONAL_IN_HTTP_REQUESTS = { method: TEXT, headers: OBJECT, signal: SIGNAL, proxy: TEXT };

export function checkProcessRequest(request: ProcessRequest): void {
  checkField('processes.run', 'request', request, OBJECT);
  checkField('processes.run', 'command', request.command, TEXT);
  checkOptionalFields('processes.run', request, OPTIONAL_IN_PROCESS_REQUESTS);
}

/** Gives the request, with a signal that is never aborted if it has none. */
export function checkHttpRequest(request: HttpRequest): HttpRequest {
  checkField('http.request', 'request', request, OBJECT);
  checkField('http.request', 'url', request.url, TEXT_OR_URL);
  checkOptionalFields('http.request', request, OPTIONAL_IN_HTTP_REQUESTS);
  checkContent('The body of http.request', request.body ?? '');
  return request.signal ? request : { ...request, signal: new AbortController().signal };
}

function checkOptionalFields(owner: string, request: object, kinds: Readonly<Record<string, Kind>>): void {
  for (const [name, kind] of Object.entries(kinds)) {
    const value: unknown = Reflect.get(request, name);
    if (value !== undefined && value !== null) checkField(owner, name, value, kind);
  }
}

function checkField(owner: string, name: string, value: unknown, [expected, fits]: Kind): void {
  if (!fits(value)) throw invalidSetting(`The ${name} of ${owner}`, expected, value);
}

function isObject(value: unknown): value is object {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}
