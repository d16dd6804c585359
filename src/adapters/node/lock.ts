// Locks that the kernel holds, so that a killed process leaves none behind. The lock-file packages cannot do that:
// they wait for a dead owner's file to go stale, and they install signal handlers in their host.
import { basename, dirname, join } from 'node:path';
import { codeOf } from '../../errors/describe.js';
import { digestOf } from '../../bytes/digest.js';
import { attempt } from './attempt.js';
import { isBun } from './platform.js';

type Release = () => Promise<void>;

const fs = process.getBuiltinModule('node:fs');

/**
 * The flag that locks a file as it is opened: libuv's on Windows, else that of macOS and the BSDs.
 * Node has no name for it.
 */
const O_EXLOCK = process.platform === 'win32' ? 0x10000000 : 0x20;

/**
 * Node versions pad a shorter abstract socket name in different ways, so Node's fills the whole field. Bun cannot use
 * the last byte. No name suits both, so each also looks for the other's in the kernel's list.
 */
const NAME_LENGTHS = { node: 108, bun: 107 };

export async function tryLock(path: string): Promise<Release | undefined> {
  fs.mkdirSync(dirname(path), { recursive: true });
  const canLockOnOpen = /^(win32|darwin)$|bsd$/.test(process.platform);
  if (canLockOnOpen) return lockFile(path);

  const realPath = join(fs.realpathSync.native(dirname(path)), basename(path));
  const nameIn = (runtime: 'node' | 'bun'): string =>
    `\0slipway-${digestOf(realPath)}`.padEnd(NAME_LENGTHS[runtime], '-');
  // The list is slow to read, so Node does that only where Bun has left this sign.
  if (isBun()) fs.closeSync(fs.openSync(path, 'a'));

  const release = await lockSocket(nameIn(isBun() ? 'bun' : 'node'));
  const isTakenElsewhere = release && fs.existsSync(path) && isListening(nameIn(isBun() ? 'node' : 'bun'));
  if (!isTakenElsewhere) return release;
  await release();
  return undefined;
}

function isListening(address: string): boolean {
  const sockets = attempt(() => fs.readFileSync('/proc/net/unix', 'latin1')) ?? '';
  return sockets.includes(` ${address.replace('\0', '@')}\n`);
}

function lockFile(path: string): Release | undefined {
  try {
    const fd = fs.openSync(path, fs.constants.O_CREAT | fs.constants.O_RDWR | fs.constants.O_NONBLOCK | O_EXLOCK);
    return async () => fs.closeSync(fd);
  } catch (error) {
    if (codeOf(error) === 'EAGAIN' || codeOf(error) === 'EBUSY') return undefined;
    throw error;
  }
}

/** Only one process can listen on an abstract socket, and nothing of it is on the disk. */
function lockSocket(address: string): Promise<Release | undefined> {
  return new Promise((resolve, reject) => {
    const server = process.getBuiltinModule('node:net').createServer((socket) => socket.destroy());
    server.on('error', (error) => (codeOf(error) === 'EADDRINUSE' ? resolve(undefined) : reject(error)));
    async function release(): Promise<void> {
      server.close();
    }
    server.listen({ path: address, exclusive: true }, () => resolve(release));
    server.unref();
  });
}
