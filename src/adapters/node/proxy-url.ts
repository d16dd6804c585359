// Takes apart the URLs of a request through a proxy.

/** The IP address of a URL that has no host name. */
export function addressOf({ hostname }: URL): string | undefined {
  return /^[\d.]+$|^\[/.test(hostname) ? hostname.replace(/[[\]]/g, '') : undefined;
}

/** Moves the credentials from a proxy's URL into a header. The agent's debug log would print the URL. */
export function splitLogin(proxy: string): { proxyUrl: URL; login: Record<string, string> } {
  const { origin, username, password } = new URL(proxy);
  const text = process.getBuiltinModule('node:querystring').unescape(`${username}:${password}`);
  const header = { 'proxy-authorization': `Basic ${Buffer.from(text).toString('base64')}` };
  return { proxyUrl: new URL(origin), login: text === ':' ? {} : header };
}
