// The connections that some requests share, straight to their servers or through a proxy.
import type { Agent, AgentOptions, ClientRequest } from 'node:http';
import type { RequestOptions } from 'node:https';
import { urlToHttpOptions } from 'node:url';
import type { HttpRequest } from '../http.js';
import { addressOf, splitLogin } from './proxy-url.js';

/** A connection that has been idle for longer may have been dropped on the way, without a word. */
const LONGEST_IDLE_MS = 4000;

type Client = Pick<typeof import('node:http'), 'Agent' | 'globalAgent' | 'request'>;

export class Connections {
  /** By protocol, or for tunnels by their proxy. */
  readonly #agents = new Map<string, Agent>();
  readonly #closing = new AbortController();

  /** Gives the function that starts the request. */
  async prepare({ method, url, headers: given, proxy }: HttpRequest): Promise<() => ClientRequest> {
    const headers = { 'user-agent': 'slipway', ...given };
    if (proxy === undefined) return () => this.#start(new URL(url), { method, headers });

    const target = new URL(url);
    if (target.protocol === 'http:') {
      const { proxyUrl, login } = splitLogin(proxy);
      const relayed = { method, path: target.href, headers: { host: target.host, ...headers, ...login } };
      // Node would expect a proxy's certificate to bear the name in the `host` header.
      return () => this.#start(proxyUrl, { ...relayed, servername: addressOf(proxyUrl) ? '' : proxyUrl.hostname });
    }

    const { identityCheckFor, tunnellingAgent } = await import('./tunnels.js');
    const options = optionsFor(clientFor('https:'));
    const agent = this.#agentFor(proxy, () => tunnellingAgent(proxy, options, this.#closing.signal));
    return () => this.#start(target, { method, headers, agent, ...identityCheckFor(target) });
  }

  close(): void {
    for (const agent of this.#agents.values()) agent.destroy();
    this.#closing.abort();
  }

  #start(url: URL, options: RequestOptions): ClientRequest {
    const client = clientFor(url.protocol);
    const all = { ...urlToHttpOptions(url), ...options };
    if (options.agent) return client.request(all);

    // An agent that the host has put in place of Node's may be the only way out, and is not ours to close.
    const isHostsAgent = client.globalAgent.constructor !== client.Agent;
    if (isHostsAgent) return client.request({ ...all, headers: { connection: 'close', ...options.headers } });
    return client.request({ ...all, agent: this.#agentFor(url.protocol, () => new client.Agent(optionsFor(client))) });
  }

  #agentFor(key: string, create: () => Agent): Agent {
    const agent = this.#agents.get(key) ?? create();
    this.#agents.set(key, agent);
    return agent;
  }
}

function clientFor(protocol: string): Client {
  return protocol === 'https:' ? process.getBuiltinModule('node:https') : process.getBuiltinModule('node:http');
}

/** A host may have put its certificates into the options of Node's global agent. */
function optionsFor({ globalAgent }: Client): AgentOptions {
  return { ...(globalAgent as { options?: AgentOptions }).options, keepAlive: true, timeout: LONGEST_IDLE_MS };
}
