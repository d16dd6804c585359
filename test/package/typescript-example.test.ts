// The example with real tsc, ESLint and esbuild, used as its header says.
import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, existsSync, rmSync } from 'node:fs';
import { basename, join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { installLibrary, linkPackage, repository } from '../support/consumer.js';
import { freePort } from '../support/nginx.js';
import { scratch, writeFiles } from '../support/scratch.js';

const PATIENCE = 120_000;
const onUnix = test.skipIf(process.platform === 'win32');
const greeting = (word: string) => `export const greeting = (name: string): string => \`${word}, \${name}!\`;\n`;

async function example() {
  const cwd = scratch({ 'package.json': '{ "type": "module" }' });
  installLibrary(cwd);
  for (const name of ['.bin', '@types', 'eslint', 'typescript-eslint']) linkPackage(cwd, name);
  const filter = (path: string) => !['build', '.slipway'].includes(basename(path));
  cpSync(join(repository, 'docs/examples'), cwd, { recursive: true, filter });

  const port = await freePort();
  const options = { cwd, env: { ...process.env, PORT: String(port), FORCE_COLOR: '0' } };
  const ask = async () => (await fetch(`http://127.0.0.1:${port}`)).text();
  return { home: join(cwd, 'ts-app'), options, ask };
}

function start(command: string, options: object) {
  const child = spawn(process.execPath, ['ts-app.js', command], { ...options, detached: true });
  const exited = once(child, 'exit');
  let output = '';
  child.stdout.on('data', (chunk) => {
    output += chunk;
  });

  async function pressCtrlC() {
    if (child.exitCode === null && child.signalCode === null) process.kill(-child.pid!, 'SIGINT');
    return (await exited)[0];
  }
  async function printed(text: string) {
    await vi.waitFor(() => expect(output).toContain(text), { timeout: PATIENCE });
    const sinceLastTime = output;
    output = '';
    return sinceLastTime;
  }
  onTestFinished(pressCtrlC);
  return { printed, pressCtrlC };
}

onUnix('it builds, checks and ships, is then up to date, and serves until Ctrl-C', { timeout: PATIENCE }, async () => {
  const { home, options, ask } = await example();
  const build = () => spawnSync(process.execPath, ['ts-app.js'], { ...options, encoding: 'utf8' });
  writeFiles(home, { 'build/lib/old.js': '' });

  expect(build()).toMatchObject({ status: 0, stdout: expect.stringContaining('[:smoke] Hello, smoke!') });
  const files = ['build/distributions/greeter-1.0.zip', 'build/lib/old.js'];
  expect(files.map((path) => existsSync(join(home, path)))).toEqual([true, false]);
  const { stdout } = build();
  for (const name of ['compile', 'lint', 'bundle', 'distZip']) expect(stdout).toContain(`:${name} UP-TO-DATE`);

  const { printed, pressCtrlC } = start('serve', options);
  await printed('[:serve] Listening');
  expect(await ask()).toBe('Hello, world!');
  expect(await pressCtrlC()).toBe(130);
  expect(await printed('BUILD CANCELLED')).not.toMatch(/failed/i);
});

onUnix('it watches, and keeps the last good server up while the code is broken', { timeout: PATIENCE }, async () => {
  const { home, options, ask } = await example();
  const { printed, pressCtrlC } = start('watch', options);
  await printed('Waiting for changes.');

  writeFiles(home, { 'src/wrong.ts': 'const unused: string = 1;\n' });
  expect(await printed('Waiting for a fix.')).toMatch(/(?=[^]*TS2322)(?=[^]*no-unused-vars)/);
  expect(await ask()).toBe('Hello, world!');

  rmSync(join(home, 'src/wrong.ts'));
  writeFiles(home, { 'src/greeting.ts': greeting('Ahoy') });
  await vi.waitFor(async () => expect(await ask()).toBe('Ahoy, world!'), { timeout: PATIENCE, interval: 200 });
  expect(await pressCtrlC()).toBe(0);
  await expect(ask()).rejects.toThrow('fetch failed');
});
