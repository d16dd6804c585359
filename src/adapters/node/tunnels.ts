// HTTPS through a proxy. It is loaded on first use.
import { setMaxListeners } from 'node:events';
import type { Agent } from 'node:http';
import type { AgentOptions, RequestOptions } from 'node:https';
import { checkServerIdentity } from 'node:tls';
import { HttpsProxyAgent } from 'https-proxy-agent';
import { isBun } from './platform.js';
import { addressOf, splitLogin } from './proxy-url.js';

/** `signal` ends the tunnels that are still being opened, of which the agent knows nothing yet. */
export function tunnellingAgent(proxy: string, options: AgentOptions, signal: AbortSignal): Agent {
  const { proxyUrl, login } = splitLogin(proxy);
  setMaxListeners(0, signal);
  const agent = new HttpsProxyAgent(proxyUrl, { keepAlive: true, headers: login, signal });
  Object.assign(agent.options, options);
  // Bun opens the tunnel itself, and takes nothing from the agent but this URL.
  if (isBun()) agent.proxy.href = proxy;
  return agent;
}

/** The agent forgets a server's address, and would have its certificate checked for 'localhost'. */
export function identityCheckFor(target: URL): RequestOptions {
  const address = addressOf(target);
  if (address === undefined) return {};
  return { checkServerIdentity: (_name, certificate) => checkServerIdentity(address, certificate) };
}
