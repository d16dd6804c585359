// Locks that the kernel holds, so that a killed process leaves none behind. The lock-file packages cannot do that:
// they wait for a dead owner's file to go stale, and they install signal handlers in their host.
import { basename, dirname, join } from 'node:path';
import { codeOf } from '../../errors/describe.js';
import { digestOf } from '../../bytes/digest.js';

type Release = () => Promise<void>;

const fs = process.getBuiltinModule('node:fs');

/**
 * The flag that locks a file as it is opened: libuv's on Windows, else that of macOS and the BSDs.
 * Node has no name for it.
 */
const O_EXLOCK = process.platform === 'win32' ? 0x10000000 : 0x20;

/** Node versions pad a shorter abstract socket name in different ways, so the name fills the whole field. */
const SOCKET_NAME_LENGTH = 108;

export async function tryLock(path: string): Promise<Release | undefined> {
  fs.mkdirSync(dirname(path), { recursive: true });
  const canLockOnOpen = /^(win32|darwin)$|bsd$/.test(process.platform);
  if (canLockOnOpen) return lockFile(path);

  const realPath = join(fs.realpathSync.native(dirname(path)), basename(path));
  return lockSocket(`\0slipway-${digestOf(realPath)}`.padEnd(SOCKET_NAME_LENGTH, '-'));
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
