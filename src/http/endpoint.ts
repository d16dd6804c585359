// Checks the settings of a server. Its URL may hold a secret, so no message repeats one that is refused.
import { checkBoolean, invalidSetting } from '../checks/values.js';
import { SlipwayError } from '../errors/slipway-error.js';
import { kindOf, loginOf, type Login } from './credentials.js';
import { isLoopback } from './hosts.js';
import { checkProxy, type ProxySetting } from './proxy.js';

/** How to reach a server. */
export interface ServerOptions {
  /** Basic or bearer credentials. They go to the server's own host and port only, and appear in no message. */
  readonly credentials?:
    | {
        /** The name, without a colon. */
        readonly username: string;
        /** The password. */
        readonly password: string;
      }
    | {
        /** What follows `Bearer`. */
        readonly token: string;
      };
  /** Allows plain HTTP beyond loopback. */
  readonly allowInsecureProtocol?: boolean;
  /** How long the server may stay silent, and the longest `Retry-After` that is waited for; 30 seconds by default. */
  readonly timeoutMs?: number;
  /**
   * The URL of a proxy, or `'environment'` to follow `HTTP_PROXY`, `HTTPS_PROXY` and `NO_PROXY`. By default there is
   * none. Credentials go in the proxy's URL, and appear in no message.
   */
  readonly proxy?: string | URL;
}

export const SERVER_OPTIONS = ['credentials', 'allowInsecureProtocol', 'timeoutMs', 'proxy'] as const;

export interface Endpoint {
  /** Without a slash at its end. */
  readonly url: string;
  /** Only the URL's own origin gets it. */
  readonly login: Login | undefined;
  readonly allowInsecureProtocol: boolean;
  readonly timeoutMs: number;
  readonly proxy: ProxySetting;
}

const DEFAULT_TIMEOUT_MS = 30_000;

/** Whether what is sent to a URL is encrypted, or never leaves the machine. */
export function isSecure(url: URL): boolean {
  return url.protocol === 'https:' || (url.protocol === 'http:' && isLoopback(url));
}

/** `setting` names the call that was given the URL, for messages. */
export function endpointOf(setting: string, address: string | URL, options: ServerOptions): Endpoint {
  const { credentials, allowInsecureProtocol = false, timeoutMs = DEFAULT_TIMEOUT_MS } = options;
  const url = parseServerUrl(setting, address);
  checkBoolean(`allowInsecureProtocol of ${setting}`, allowInsecureProtocol);
  if (!isSecure(url) && !allowInsecureProtocol) {
    throw invalidUrl(setting, `uses plain HTTP to ${url.host}; use HTTPS, or set allowInsecureProtocol`);
  }
  if (!Number.isFinite(timeoutMs) || timeoutMs <= 0) {
    throw invalidSetting(`timeoutMs of ${setting}`, 'a positive number', timeoutMs);
  }
  return {
    url: `${url.origin}${url.pathname}`.replace(/\/+$/, ''),
    login: credentials === undefined ? undefined : loginOf(setting, credentials),
    allowInsecureProtocol,
    timeoutMs,
    proxy: checkProxy(setting, options.proxy),
  };
}

function parseServerUrl(setting: string, address: string | URL): URL {
  const url = parseUrl(setting, address);
  if (!['http:', 'https:'].includes(url.protocol)) throw invalidUrl(setting, 'starts with neither https: nor http:');
  if (url.username || url.password) {
    throw invalidUrl(setting, "holds credentials; pass them in the option 'credentials'");
  }
  if (url.search || url.hash) throw invalidUrl(setting, 'has a query or a fragment');
  return url;
}

function parseUrl(setting: string, address: string | URL): URL {
  try {
    return new URL(address);
  } catch {
    // The parser's error is not kept as the cause, because it holds the text.
    const isText = typeof address === 'string';
    throw invalidUrl(setting, isText ? 'is not valid' : `must be a string or a URL, but is ${kindOf(address)}`);
  }
}

function invalidUrl(setting: string, reason: string): SlipwayError {
  return new SlipwayError('INVALID_SETTING', `The URL given to ${setting} ${reason}.`);
}
