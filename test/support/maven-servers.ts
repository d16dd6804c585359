// Maven repositories on loopback, and projects that download from or publish to a repository.
import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { createServer, type RequestListener } from 'node:http';
import type { AddressInfo } from 'node:net';
import type { ServerOptions } from 'slipway';
import { onTestFinished, type TestContext } from 'vitest';
import { javaProject, type Files } from './maven.js';
import { startNginx } from './nginx.js';
import { need } from './programs.js';
import { writeFiles } from './scratch.js';

export const hexDigest = (algorithm: string, content: string | Uint8Array) =>
  createHash(algorithm).update(content).digest('hex');

/** The files of some modules, each with its `.sha1`. */
export function withChecksums(...modules: Files[]): Files {
  const files: Files = Object.assign({}, ...modules);
  for (const [path, content] of Object.entries(files)) files[`${path}.sha1`] = hexDigest('sha1', content);
  return files;
}

/** Serves files with nginx. */
export async function serveFiles(context: TestContext, files: Files, directives: (dir: string) => string = () => '') {
  need(context, 'nginx');
  const server = await startNginx(directives);
  writeFiles(server.root, files);
  return server;
}

/** The URL of a server for what nginx cannot be told to do. */
export async function scriptedServer(listener: RequestListener) {
  const server = createServer(listener).listen(0, '127.0.0.1');
  await once(server, 'listening');
  onTestFinished(() => {
    server.close().closeAllConnections();
  });
  return `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
}

/** A project with one dependency and one repository. */
export function projectNeeding(coordinates: string, urlOrFolder: string, options: ServerOptions = {}) {
  const made = javaProject();
  made.java.repositories.maven(urlOrFolder, options);
  made.java.dependencies.implementation(coordinates);
  return made;
}

/** The project `com.example:lib:1.0`, which publishes to one repository. */
export function publisher(urlOrFolder: string, files: Files = {}, options: ServerOptions = {}) {
  const made = javaProject(files, { name: 'lib' });
  made.project.group = 'com.example';
  made.java.publishing.maven(urlOrFolder, options);
  return made;
}
