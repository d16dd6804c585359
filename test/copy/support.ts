import { buffer } from 'node:stream/consumers';
import { CopySpec, type SlipwayError } from 'slipway';
import { memoryProject } from '../support/file-tasks.js';

export async function world(files: Record<string, string | Uint8Array> = {}) {
  const { adapters, fs } = await memoryProject(files);
  const warnings: string[] = [];
  const ignore = () => undefined;
  const logger = {
    debug: ignore,
    info: ignore,
    lifecycle: ignore,
    quiet: ignore,
    error: ignore,
    warn: (message: string) => warnings.push(message),
  };
  const entries = (spec: CopySpec) => spec.entries({ ...adapters, logger });
  return {
    fs,
    warnings,
    entries,
    paths: async (spec: CopySpec) =>
      (await entries(spec)).map(({ path, type }) => (type === 'directory' ? `${path}/` : path)),
    modes: async (spec: CopySpec) =>
      Object.fromEntries((await entries(spec)).map(({ path, mode }) => [path, mode.toString(8)])),
    bytes: async (spec: CopySpec) => buffer((await entries(spec)).find(({ type }) => type === 'file')!.read()),
    failure: (spec: CopySpec) =>
      entries(spec).then(
        () => 'no failure',
        (error: SlipwayError) => `${error.code}: ${error.message}`,
      ),
  };
}
