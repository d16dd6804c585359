import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { connect, createServer, type AddressInfo } from 'node:net';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { onTestFinished } from 'vitest';
import { locate } from './programs.js';
import { scratch } from './scratch.js';

const TEMPORARY_FOLDERS = ['client_body', 'proxy', 'fastcgi', 'uwsgi', 'scgi'];

export const ACCEPT_UPLOADS = 'dav_methods PUT; create_full_put_path on;';

/** The directives that let in one user. `dir` is the server's own folder. */
export function requireLogin(dir: string, { username, password }: { username: string; password: string }) {
  writeFileSync(join(dir, 'users'), `${username}:{PLAIN}${password}\n`);
  return `auth_basic repository; auth_basic_user_file ${dir}/users;`;
}

/** A loopback port on which nothing listens. */
export async function freePort() {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address() as AddressInfo;
  await once(server.close(), 'close');
  return port;
}

/**
 * Starts nginx on loopback until the test ends. `directives` is given the server's own folder, whose `www` is the root,
 * and returns the inside of the `server` block.
 */
export async function startNginx(directives: (dir: string) => string, listenOptions = '') {
  const dir = scratch();
  const root = join(dir, 'www');
  const port = await freePort();
  mkdirSync(root);
  const server = `listen 127.0.0.1:${port} ${listenOptions}; root ${root}; ${directives(dir)}`;
  writeFileSync(join(dir, 'nginx.conf'), configuration(dir, server));

  const errorLog = join(dir, 'error.log');
  const child = spawn(locate('nginx')!, ['-p', dir, '-c', 'nginx.conf', '-e', errorLog], { stdio: 'ignore' });
  const exited = once(child, 'exit');
  const stop = async () => {
    child.kill();
    await exited;
  };
  onTestFinished(stop);

  while (!(await accepts(port))) {
    if (child.exitCode !== null) throw new Error(readFileSync(errorLog, 'utf8'));
    await setTimeout(20);
  }
  return {
    url: `http://127.0.0.1:${port}`,
    port,
    root,
    stop,
    accessLog: () => readFileSync(join(dir, 'access.log'), 'utf8'),
  };
}

/** One process in the foreground, which writes only within `dir`. */
function configuration(dir: string, server: string) {
  return `
    daemon off;
    master_process off;
    pid ${dir}/pid;
    events {}
    http {
      access_log ${dir}/access.log;
      ${TEMPORARY_FOLDERS.map((kind) => `${kind}_temp_path ${dir}/${kind};`).join('\n')}
      server { ${server} }
    }`;
}

export async function accepts(port: number) {
  const socket = connect(port, '127.0.0.1');
  try {
    await once(socket, 'connect');
    return true;
  } catch {
    return false;
  } finally {
    socket.destroy();
  }
}
