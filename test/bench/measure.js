// Times whole processes, and prints ratios beside their targets.
import { spawnSync } from 'node:child_process';
import { rmSync } from 'node:fs';
import { join } from 'node:path';

/** Runs a program to its end and returns its output; throws if it fails. */
export function run([command, ...args], options = {}) {
  const { status, error, stdout, stderr } = spawnSync(command, args, {
    encoding: 'utf8',
    maxBuffer: 2 ** 28,
    ...options,
  });
  if (status !== 0) throw new Error(`${command} ${args.join(' ')} failed: ${error?.message ?? stderr + stdout}`);
  return stdout;
}

export function remove(cwd, ...paths) {
  for (const path of paths) rmSync(join(cwd, path), { recursive: true, force: true });
}

export function isInstalled(command) {
  return spawnSync('sh', ['-c', 'command -v "$0"', command]).status === 0;
}

/**
 * The median seconds of each contender, `{ command, cwd, env, prepare, check }`. They take turns, so that a noisy
 * moment hits all alike. `prepare()` and `check(output)` are not timed.
 */
export function race(contenders, { rounds = 5, warmups = 1 } = {}) {
  const entrants = Object.entries(contenders).map(([name, contender]) => ({ name, contender, samples: [] }));
  for (let round = -warmups; round < rounds; round++) {
    for (const { contender, samples } of entrants) {
      const seconds = time(contender);
      if (round >= 0) samples.push(seconds);
    }
  }
  return Object.fromEntries(entrants.map(({ name, samples }) => [name, median(samples)]));
}

function time({ command, cwd, env, prepare, check }) {
  prepare?.();
  const start = performance.now();
  const output = run(command, { cwd, env: { ...process.env, ...env } });
  const seconds = (performance.now() - start) / 1000;
  check?.(output);
  return seconds;
}

export function median(samples) {
  return samples.toSorted((a, b) => a - b)[Math.floor(samples.length / 2)];
}

/** Prints `ours / theirs`, and whether it is within `target`. `theirs` is undefined if the peer is not installed. */
export function report(label, ours, theirs, { target, unit = 's' } = {}) {
  if (theirs === undefined) {
    console.log(`${label}: ${rounded(ours)} ${unit}; the peer is not installed`);
    return;
  }
  const ratio = ours / theirs;
  const line = `${label}: ${rounded(ours)} ${unit} / ${rounded(theirs)} ${unit} = ${rounded(ratio)}`;
  const verdict = ratio <= target ? 'met' : 'MISSED';
  console.log(target === undefined ? line : `${line}, target ${target}: ${verdict}`);
}

function rounded(value) {
  return Number(value.toPrecision(3));
}
