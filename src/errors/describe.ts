import { isPrintable } from './printable.js';

/** Shows any value in a message, without throwing. */
export function show(value: unknown): string {
  if (typeof value === 'string') return isPrintable(value) ? `'${value}'` : JSON.stringify(value);
  if (typeof value === 'function') return `a function${value.name ? ` (${value.name})` : ''}`;
  if (typeof value !== 'object' || value === null) return String(value);
  if (value instanceof Promise) return 'a promise';
  try {
    const text = JSON.stringify(value);
    if (text === '{}' && value.constructor?.name && value.constructor.name !== 'Object') {
      return `an instance of ${value.constructor.name}`;
    }
    return text.length > 200 ? `${text.slice(0, 200)}…` : text;
  } catch {
    return 'an object';
  }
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
