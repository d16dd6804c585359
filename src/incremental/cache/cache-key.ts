// The key under which the outputs of a task are cached.
import { basename } from 'node:path';
import { digestOf } from '../../bytes/digest.js';
import { displayPath, isWithin } from '../../files/paths.js';
import type { Implementation } from '../fingerprints/implementation.js';
import type { LiveInputs } from '../fingerprints/input-fingerprint.js';
import type { Output } from '../outputs/outputs.js';

/** All that decides what a task produces. */
interface KeyParts {
  readonly taskPath: string;
  readonly implementation: Implementation;
  readonly inputs: LiveInputs;
  readonly outputs: readonly Output[];
  readonly rootDir: string;
}

/** Names a task's result. It holds no absolute path, so another checkout arrives at the same key. */
export function cacheKeyOf({ taskPath, implementation, inputs, outputs, rootDir }: KeyParts): string {
  const files = inputs.files.map((group) => group.map((state) => [state.portableName, state.content]));
  const places = outputs.map(({ type, path }) => [type, portablePlace(rootDir, path)]);
  return digestOf(JSON.stringify(['slipway-cache-key 1', taskPath, implementation, inputs.values, files, places]));
}

/** An output outside the root folder counts by its name alone. */
function portablePlace(rootDir: string, path: string): string {
  return isWithin(rootDir, path) ? displayPath(rootDir, path) : basename(path);
}
