import { isPrintable } from './printable.js';

const LONGEST_SHOWN = 200;

/** Shows any value in a message, without throwing. */
export function show(value: unknown): string {
  if (typeof value === 'string') return isPrintable(value) ? `'${value}'` : JSON.stringify(value);
  if (typeof value === 'function') return value.name ? `a function (${value.name})` : 'a function';
  if (typeof value !== 'object' || value === null) return String(value);
  try {
    return showObject(value);
  } catch {
    return 'an object';
  }
}

function showObject(value: object): string {
  const className = value.constructor?.name ?? 'Object';
  if (className === 'Promise') return 'a promise';

  const json = JSON.stringify(value);
  if (json === '{}' && className !== '' && className !== 'Object') return `an instance of ${className}`;
  return json.length > LONGEST_SHOWN ? `${json.slice(0, LONGEST_SHOWN)}…` : json;
}

/** The message of whatever was thrown. */
export function messageOf(thrown: unknown): string {
  if (typeof thrown === 'string') return thrown;
  const message = (thrown as { message?: unknown } | null | undefined)?.message;
  return typeof message === 'string' ? message : show(thrown);
}

/** The `code` of whatever was thrown, such as `ENOENT`. */
export function codeOf(thrown: unknown): unknown {
  return (thrown as { code?: unknown } | null | undefined)?.code;
}
