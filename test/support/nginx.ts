import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { connect, createServer, type AddressInfo } from 'node:net';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { onTestFinished } from 'vitest';
import { locate } from './programs.js';
import { scratch } from './scratch.js';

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
  const temporary = ['client_body', 'proxy', 'fastcgi', 'uwsgi', 'scgi']
    .map((kind) => `${kind}_temp_path ${dir}/${kind};`)
    .join(' ');
  writeFileSync(
    join(dir, 'nginx.conf'),
    `daemon off; master_process off; pid ${dir}/pid; events {}
    http { access_log ${dir}/access.log; ${temporary} server { listen 127.0.0.1:${port} ${listenOptions}; root ${root}; ${directives(dir)} } }`,
  );
  const child = spawn(locate('nginx')!, ['-p', dir, '-c', 'nginx.conf', '-e', join(dir, 'error.log')], {
    stdio: 'ignore',
  });
  const exited = once(child, 'exit');
  const stop = async () => {
    child.kill();
    await exited;
  };
  onTestFinished(stop);
  while (!(await accepts(port))) {
    if (child.exitCode !== null) throw new Error(readFileSync(join(dir, 'error.log'), 'utf8'));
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

function accepts(port: number) {
  const socket = connect(port, '127.0.0.1');
  return once(socket, 'connect')
    .then(
      () => true,
      () => false,
    )
    .finally(() => socket.destroy());
}
