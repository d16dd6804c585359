import { checkOptions, invalidSetting } from '../checks/values.js';
import { SlipwayError } from '../errors/slipway-error.js';
import type { Adapters } from './adapters.js';

/** A member by which each adapter is told from its neighbours, and from Node's module of the same name. */
const MARKS = {
  fs: 'readText',
  archives: 'zip',
  processes: 'run',
  http: 'request',
  clock: 'now',
  environment: 'cwd',
} as const;

/** A wrong `adapters` option must not fall back to Node's: a test meant for memory would then write to the disk. */
export function checkAdapters(adapters: Partial<Adapters> | undefined): Partial<Adapters> | undefined {
  if (adapters === undefined) return undefined;
  if (typeof adapters !== 'object' || adapters === null) {
    throw invalidSetting('adapters', 'an object, such as the one that memoryAdapters() returns', adapters);
  }
  checkOptions('adapters', adapters, Object.keys(MARKS));

  for (const [name, mark] of Object.entries(MARKS)) {
    const adapter: unknown = adapters[name as keyof Adapters];
    if (adapter !== undefined && !(mark in Object(adapter))) {
      throw new SlipwayError(
        'INVALID_SETTING',
        `adapters.${name} has no ${mark}. To replace a part of an adapter, spread nodeAdapters().${name} into it.`,
      );
    }
  }
  return adapters;
}
