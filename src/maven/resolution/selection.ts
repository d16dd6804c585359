// Chooses one version of a module from all that are asked for.
import { SlipwayError } from '../../errors/slipway-error.js';
import type { FileContext } from '../../files/file-context.js';
import { baseVersion, idOf, type ModuleName } from '../coordinates.js';
import { isRange, rangeAccepts, sortVersions, versionProblem } from '../versions.js';
import type { ModuleFinder } from './module-finder.js';

/** Each map goes from `group:name` to versions. */
export interface VersionRules {
  readonly forced: ReadonlyMap<string, string>;
  /** What platforms ask for, of any module that is in the graph anyway. */
  readonly constraints: ReadonlyMap<string, readonly string[]>;
  /** What ranges and snapshots came to when the lock file was written. */
  readonly locked: ReadonlyMap<string, string>;
}

/** A module, with the versions and ranges that are asked of it. */
interface Demand {
  readonly module: ModuleName;
  readonly requested: readonly string[];
}

interface Selection {
  readonly version: string;
  readonly reason?: string;
}

/** The highest version wins. */
export async function selectVersion(
  context: FileContext,
  finder: ModuleFinder,
  rules: VersionRules,
  { module, requested }: Demand,
): Promise<Selection> {
  const id = idOf(module);
  const forced = rules.forced.get(id);
  const constraints = rules.constraints.get(id) ?? [];
  const wanted = forced ? [forced] : [...new Set([...requested, ...constraints])].filter((version) => version !== '');
  checkWanted(id, wanted);

  // Of a snapshot, the lock holds one build, while the requests name the snapshot itself.
  const lockedBuild = rules.locked.get(id);
  const locked = lockedBuild && baseVersion(lockedBuild);
  const candidates = await candidatesFor(context, finder, { module, requested: wanted }, locked);
  const highest = sortVersions(candidates).at(-1)!;
  const version = highest === locked ? lockedBuild! : highest;

  if (forced) return { version, reason: 'forced' };
  if (constraints.includes(highest) && !requested.includes(highest)) return { version, reason: 'set by a platform' };
  if (wanted.length > 1) return { version, reason: `the highest that is asked for: ${wanted.join(', ')}` };
  return { version };
}

function checkWanted(id: string, wanted: readonly string[]): void {
  if (wanted.length === 0) {
    const message = `${id} has no version: none is given, and no dependency management or platform holds one.`;
    throw new SlipwayError('INVALID_METADATA', message);
  }
  for (const version of wanted) {
    const problem = versionProblem(version);
    if (problem) throw new SlipwayError('INVALID_METADATA', `Cannot use ${id}: '${version}' ${problem}.`);
  }
}

/** Turns ranges into versions. A range asks for nothing higher if it accepts the highest version that is named. */
async function candidatesFor(
  context: FileContext,
  finder: ModuleFinder,
  { module, requested }: Demand,
  locked: string | undefined,
): Promise<string[]> {
  const ranges = requested.filter(isRange);
  const candidates = sortVersions(requested.filter((version) => !isRange(version))).slice(-1);
  const unmet = ranges.filter((range) => !candidates.some((version) => rangeAccepts(range, version)));
  if (unmet.length === 0) return candidates;
  const highestIn = (range: string): Promise<string> => finder.exactVersion(context, { ...module, version: range });

  if (locked !== undefined && unmet.some((range) => rangeAccepts(range, locked))) {
    // If a range that refuses the locked version comes to a higher one, that wins, and the lock is out of date.
    const refusing = unmet.filter((range) => !rangeAccepts(range, locked));
    return [...candidates, locked, ...(await Promise.all(refusing.map(highestIn)))];
  }

  const common = await finder.highest(context, module, ranges);
  if (common !== undefined) return [...candidates, common];
  for (const range of unmet) candidates.push(await highestIn(range));
  return candidates;
}
