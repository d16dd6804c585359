// Chooses one version of a module from all that are asked for.
import { SlipwayError } from '../../errors/slipway-error.js';
import type { FileContext } from '../../files/file-context.js';
import { baseVersion, idOf, type ModuleName } from '../coordinates.js';
import type { ModuleFinder } from './module-finder.js';
import { isRange, rangeAccepts, sortVersions, versionProblem } from '../versions.js';

/** Each map goes from `group:name` to versions. */
export interface VersionRules {
  readonly forced: ReadonlyMap<string, string>;
  /** What platforms ask for, of any module that is in the graph anyway. */
  readonly constraints: ReadonlyMap<string, readonly string[]>;
  /** What ranges and snapshots came to when the lock file was written. */
  readonly locked: ReadonlyMap<string, string>;
}

export interface Selection {
  readonly version: string;
  readonly reason?: string;
}

/** The highest version wins. A range asks for nothing higher if it accepts a version that another names. */
export async function selectVersion(
  context: FileContext,
  finder: ModuleFinder,
  rules: VersionRules,
  module: ModuleName,
  requested: readonly string[],
): Promise<Selection> {
  const id = idOf(module);
  const forced = rules.forced.get(id);
  const constraints = rules.constraints.get(id) ?? [];
  const wanted = forced ? [forced] : [...new Set([...requested, ...constraints])].filter((version) => version !== '');
  if (wanted.length === 0) {
    throw new SlipwayError(
      'INVALID_METADATA',
      `${id} has no version: none is given, and no dependency management or platform holds one.`,
    );
  }
  for (const version of wanted) {
    const problem = versionProblem(version);
    if (problem) throw new SlipwayError('INVALID_METADATA', `Cannot use ${id}: '${version}' ${problem}.`);
  }

  const locked = rules.locked.get(id);
  const ranges = wanted.filter(isRange);
  const candidates = sortVersions(wanted.filter((version) => !isRange(version))).slice(-1);
  const unmet = ranges.filter((range) => !candidates.some((version) => rangeAccepts(range, version)));
  if (locked !== undefined && unmet.some((range) => rangeAccepts(range, baseVersion(locked)))) {
    candidates.push(baseVersion(locked), ...(await beyond(locked)));
  } else if (unmet.length > 0) {
    const common = await finder.highest(context, module, ranges);
    if (common !== undefined) candidates.push(common);
    else for (const version of unmet) candidates.push(await finder.exactVersion(context, { ...module, version }));
  }

  const highest = sortVersions(candidates).at(-1)!;
  const version = locked !== undefined && baseVersion(locked) === highest ? locked : highest;
  if (forced) return { version, reason: 'forced' };
  if (constraints.includes(highest) && !requested.includes(highest)) return { version, reason: 'set by a platform' };
  return { version, reason: wanted.length > 1 ? `the highest that is asked for: ${wanted.join(', ')}` : undefined };

  /** What the ranges that refuse the locked version come to. If that is higher, the lock is out of date. */
  async function beyond(pinned: string): Promise<string[]> {
    const refusing = unmet.filter((range) => !rangeAccepts(range, baseVersion(pinned)));
    return Promise.all(refusing.map((range) => finder.exactVersion(context, { ...module, version: range })));
  }
}
