// Turns credentials into a header. They are secret, so a message tells only of their keys and of the kinds of values.
import { show } from '../errors/describe.js';
import { SlipwayError } from '../errors/slipway-error.js';

export interface Login {
  /** The value of the `authorization` header. */
  readonly authorization: string;
  /** Names the keys that have no effect, if there are any. */
  readonly warning: string | undefined;
}

type Fields = Readonly<Record<string, unknown>>;

const VISIBLE_ASCII = /^[!-~]+$/;

/** `setting` names the call that was given the credentials, for messages. */
export function loginOf(setting: string, credentials: unknown): Login {
  if (kindOf(credentials) !== 'an object') throw invalidCredentials(setting, `they are ${kindOf(credentials)}`);
  const fields: Fields = { ...(credentials as object) };
  const { username, password, token } = fields;

  if (typeof token === 'string' && VISIBLE_ASCII.test(token)) {
    return { authorization: `Bearer ${token}`, warning: unusedKeysWarning(setting, fields, ['token']) };
  }
  if (typeof username === 'string' && !username.includes(':') && typeof password === 'string') {
    const encoded = Buffer.from(`${username}:${password}`).toString('base64');
    return { authorization: `Basic ${encoded}`, warning: unusedKeysWarning(setting, fields, ['username', 'password']) };
  }
  throw invalidCredentials(setting, faultIn(fields));
}

/** Describes a value that may be secret without showing it. */
export function kindOf(value: unknown): string {
  if (value === undefined || value === null) return String(value);
  if (Array.isArray(value)) return 'a list';
  return typeof value === 'object' ? 'an object' : `a ${typeof value}`;
}

/** A key without a value, as from an environment variable that is not set, is no slip. */
function unusedKeysWarning(setting: string, fields: Fields, used: readonly string[]): string | undefined {
  const unused = Object.keys(fields).filter((key) => fields[key] && !used.includes(key));
  if (unused.length === 0) return undefined;
  const verdict = `${setting} uses only ${used.map(show).join(' and ')} of its credentials`;
  return `${verdict}, and ignores ${unused.map(show).join(', ')}.`;
}

function faultIn(fields: Fields): string {
  const { username, password, token } = fields;
  const isMeantAsToken = 'token' in fields && username === undefined;
  if (isMeantAsToken) return faultInToken(token);
  if (typeof username !== 'string') return `username is ${kindOf(username)}`;
  return typeof password === 'string' ? 'username holds a colon' : `password is ${kindOf(password)}`;
}

function faultInToken(token: unknown): string {
  if (typeof token !== 'string') return `token is ${kindOf(token)}`;
  return token === '' ? 'token is empty' : 'token holds white space or a character that is not printable ASCII';
}

function invalidCredentials(setting: string, fault: string): SlipwayError {
  const expected = 'a username without a colon and a password, or a token without white space';
  return new SlipwayError('INVALID_SETTING', `The credentials given to ${setting} must be ${expected}, but ${fault}.`);
}
