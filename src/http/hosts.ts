// Tells which hosts a URL or a NO_PROXY list means.

const LOOPBACK_HOST = /^(localhost|127(\.\d+){3}|\[::1\])$/;
const IPV4_ADDRESS = /^\d+(\.\d+){3}$/;
const IPV4_RANGE = /^(\d+(?:\.\d+){3})\/(\d+)$/;
/** An IPv6 address has colons of its own, and so needs brackets before a port. */
const HOST_AND_PORT = /^(\[.*\]|[^:]*):(\d+)$/;

export function isLoopback({ hostname }: URL): boolean {
  return LOOPBACK_HOST.test(hostname);
}

/** Each entry is `*`, a domain with its subdomains, an address or an IPv4 range. It may end in a port. */
export function isListedIn(list: string, url: URL): boolean {
  const entries = list.toLowerCase().split(/[\s,]+/);
  return entries.some((entry) => entry !== '' && covers(entry, url));
}

function covers(entry: string, url: URL): boolean {
  if (entry === '*') return true;
  const [, network, bits] = IPV4_RANGE.exec(entry) ?? [];
  if (network !== undefined) return isInRange(url.hostname, network, Number(bits));

  const [, name = entry, port] = HOST_AND_PORT.exec(entry) ?? [];
  if (port !== undefined && port !== portOf(url)) return false;
  const [host, domain] = [bare(url.hostname), bare(name)];
  return host === domain || (host.endsWith(`.${domain}`) && !IPV4_ADDRESS.test(host));
}

function portOf({ port, protocol }: URL): string {
  return port || (protocol === 'https:' ? '443' : '80');
}

/** Without brackets, a leading `.` or `*.`, and a dot at the end. */
function bare(name: string): string {
  return name.replace(/^(\*?\.|\[)|[.\]]$/g, '');
}

function isInRange(host: string, network: string, bits: number): boolean {
  const prefixOf = (address: string): number => Math.floor(numberOf(address) / 2 ** (32 - bits));
  return IPV4_ADDRESS.test(host) && prefixOf(host) === prefixOf(network);
}

function numberOf(address: string): number {
  return address.split('.').reduce((sum, part) => sum * 256 + Number(part), 0);
}
