// Chooses the proxy for a request. A proxy's URL may hold a password, so no message repeats it.
import type { Environment } from '../adapters/environment.js';
import { SlipwayError } from '../errors/slipway-error.js';
import { isListedIn, isLoopback } from './hosts.js';

/** A URL, `'environment'`, or nothing. */
export type ProxySetting = string | undefined;

type Variables = Environment['variables'];

const FROM_ENVIRONMENT = 'environment';
const EXPECTED_URL = 'the http: or https: URL of a proxy, with special characters of a password percent-encoded';

/** `setting` names the call that was given the option, for messages. */
export function checkProxy(setting: string, given: unknown): ProxySetting {
  if (given === undefined || given === FROM_ENVIRONMENT) return given;
  const url = typeof given === 'string' || given instanceof URL ? parseProxy(String(given)) : undefined;
  if (url) return url.href;
  throw new SlipwayError('INVALID_SETTING', `proxy of ${setting} must be '${FROM_ENVIRONMENT}' or ${EXPECTED_URL}.`);
}

export function proxyFor(target: URL, setting: ProxySetting, variables: Variables): URL | undefined {
  if (setting === undefined) return undefined;
  const proxy = setting === FROM_ENVIRONMENT ? proxyInEnvironment(target, variables) : new URL(setting);
  // Another machine has another loopback, and plain HTTP is allowed to ours only because it stays here.
  const wouldLeaveMachine = proxy !== undefined && isLoopback(target) && !isLoopback(proxy);
  return wouldLeaveMachine ? undefined : proxy;
}

/** What to add to the reason for a failed connection. */
export function adviceOnProxy(setting: ProxySetting, variables: Variables): string {
  const variable = lookUp(variables, 'HTTPS_PROXY') ?? lookUp(variables, 'HTTP_PROXY');
  if (setting !== undefined || !variable) return '';
  return `. ${variable.name} is set, but is used only with the option proxy: '${FROM_ENVIRONMENT}'`;
}

function proxyInEnvironment(target: URL, variables: Variables): URL | undefined {
  const variable = lookUp(variables, target.protocol === 'https:' ? 'HTTPS_PROXY' : 'HTTP_PROXY');
  if (!variable || isListedIn(lookUp(variables, 'NO_PROXY')?.value ?? '', target)) return undefined;

  const { name, value } = variable;
  const url = parseProxy(value.includes('://') ? value : `http://${value}`);
  if (url) return url;
  throw new SlipwayError('INVALID_SETTING', `The variable ${name} must be ${EXPECTED_URL}.`);
}

/** The name in lower case comes first, as in curl. An empty variable counts as not set. */
function lookUp(variables: Variables, upperCase: string): { name: string; value: string } | undefined {
  for (const name of [upperCase.toLowerCase(), upperCase]) {
    const value = variables[name]?.trim();
    if (value) return { name, value };
  }
  return undefined;
}

/** A `/`, `?` or `#` in a password would make a host of what stands before it, so nothing may follow the host. */
function parseProxy(text: string): URL | undefined {
  const url = URL.canParse(text) ? new URL(text) : undefined;
  if (!url || !['http:', 'https:'].includes(url.protocol)) return undefined;
  return `${url.pathname}${url.search}${url.hash}` === '/' ? url : undefined;
}
