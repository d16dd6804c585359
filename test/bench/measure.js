// Times whole processes, and prints ratios beside their targets.
import { spawnSync } from 'node:child_process';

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

export function isInstalled(command) {
  return spawnSync('sh', ['-c', 'command -v "$0"', command]).status === 0;
}

/**
 * The median seconds of each contender, `{ command, cwd, env, prepare, check }`. They take turns, so that a noisy moment
 * hits all alike. `prepare()` and `check(output)` are not timed.
 */
export function race(contenders, { rounds = 5, warmups = 1 } = {}) {
  const samples = Object.fromEntries(Object.keys(contenders).map((name) => [name, []]));
  for (let round = -warmups; round < rounds; round++) {
    for (const [name, { command, cwd, env, prepare, check }] of Object.entries(contenders)) {
      prepare?.();
      const start = performance.now();
      const output = run(command, { cwd, env: { ...process.env, ...env } });
      if (round >= 0) samples[name].push((performance.now() - start) / 1000);
      check?.(output);
    }
  }
  return Object.fromEntries(
    Object.entries(samples).map(([name, times]) => [name, times.sort((a, b) => a - b)[times.length >> 1]]),
  );
}

/** Prints `ours / theirs`, and whether it is within `target`. `theirs` is undefined if the peer is not installed. */
export function report(label, ours, theirs, target, unit = 's') {
  const figure = (value) => `${Number(value.toPrecision(3))} ${unit}`;
  if (theirs === undefined) return console.log(`${label}: ${figure(ours)}; the peer is not installed`);
  const verdict = target === undefined ? '' : `, target ${target}: ${ours / theirs <= target ? 'met' : 'MISSED'}`;
  console.log(`${label}: ${figure(ours)} / ${figure(theirs)} = ${Number((ours / theirs).toPrecision(3))}${verdict}`);
}
