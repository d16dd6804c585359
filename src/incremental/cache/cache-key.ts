import { basename } from 'node:path';
import { digestOf } from '../../bytes/digest.js';
import { displayPath, isWithin } from '../../files/paths.js';
import type { Implementation } from '../fingerprints/implementation.js';
import type { LiveInputs } from '../fingerprints/input-fingerprint.js';
import type { Output } from '../outputs/outputs.js';

/** Names a task's result. It holds no absolute path, so another checkout arrives at the same key. */
export function cacheKeyOf(
  taskPath: string,
  implementation: Implementation,
  inputs: LiveInputs,
  outputs: readonly Output[],
  rootDir: string,
): string {
  const files = inputs.files.map((group) => group.map((state) => [state.portableName, state.content]));
  const places = outputs.map(({ type, path }) => [
    type,
    isWithin(rootDir, path) ? displayPath(rootDir, path) : basename(path),
  ]);
  return digestOf(JSON.stringify(['slipway-cache-key 1', taskPath, implementation, inputs.values, files, places]));
}
