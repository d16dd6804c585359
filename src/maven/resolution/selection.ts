// Chooses one version of a module from all that are asked for.
import { SlipwayError } from '../../errors/slipway-error.js';
import type { FileContext } from '../../files/file-context.js';
import { baseVersion, idOf, type ModuleName } from '../coordinates.js';
import { withoutPreviews } from '../previews.js';
import { compareVersions } from '../version-order.js';
import { isRange, rangeAccepts, sortVersions, versionProblem } from '../versions.js';
import type { Constraints } from './constraints.js';
import type { Constraint } from './graph.js';
import type { ModuleFinder } from './module-finder.js';

/** Each map goes from `group:name` to versions. */
export interface VersionRules {
  readonly forced: ReadonlyMap<string, string>;
  readonly constraints: Constraints;
  /** What ranges and snapshots came to when the lock file was written. */
  readonly locked: ReadonlyMap<string, string>;
}

/** A module, with the versions and ranges that are asked of it. */
interface Demand {
  readonly module: ModuleName;
  readonly requested: readonly string[];
  /** Those of them that a project of the build asks for. */
  readonly declared: readonly string[];
  /** Versions that count only if none is named. */
  readonly preferred: readonly string[];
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
  demand: Demand,
): Promise<Selection> {
  const { module, requested } = demand;
  const id = idOf(module);
  const forced = rules.forced.get(id);
  const constraints = rules.constraints.get(id) ?? [];
  const wanted = forced ? [forced] : wantedOf(demand, constraints);
  checkWanted(id, wanted);

  // Of a snapshot, the lock holds one build, while the requests name the snapshot itself.
  const lockedBuild = rules.locked.get(id);
  const locked = lockedBuild && baseVersion(lockedBuild);
  const named = await highestNamed(context, finder, { ...demand, requested: wanted });
  const candidates = await candidatesFor(context, finder, { module, named, ranges: wanted.filter(isRange) }, locked);
  const highest = sortVersions(candidates).at(-1)!;
  const version = highest === locked ? lockedBuild! : highest;

  if (forced) return { version, reason: 'forced' };
  const isConstrained = constraints.some((constraint) => constraint.version === highest);
  if (isConstrained && !requested.includes(highest)) return { version, reason: 'set by a platform' };
  if (wanted.length > 1) return { version, reason: `the highest that is asked for: ${wanted.join(', ')}` };
  return { version };
}

function wantedOf({ requested, preferred }: Demand, constraints: readonly Constraint[]): string[] {
  const wanted = [...new Set([...requested, ...constraints.map(({ version }) => version)])].filter(Boolean);
  if (!wanted.every(isRange)) return wanted;

  const wishes = [...preferred, ...constraints.flatMap(({ prefers }) => prefers || [])];
  return [...wanted, ...wishes.filter((wish) => wanted.every((range) => rangeAccepts(range, wish)))];
}

/** The highest of the versions that are no ranges. One that is relocated counts as the version that it leads to. */
async function highestNamed(context: FileContext, finder: ModuleFinder, demand: Demand): Promise<string | undefined> {
  const { module, requested, declared } = demand;
  const { releasesBeatPreviews, seesThroughRelocations } = finder.rules;
  const all = requested.filter((version) => !isRange(version));
  const stillWanted = declared.filter((version) => all.includes(version));
  const named = sortVersions(releasesBeatPreviews ? withoutPreviews(all, stillWanted) : all);
  if (named.length < 2 || !seesThroughRelocations) return named.at(-1);

  // From the top down, so that the POMs of versions that lose are seldom read.
  let best: { version: string; actual: string } | undefined;
  for (const version of named.toReversed()) {
    if (best && compareVersions(best.actual, version) >= 0) break;
    const found = await finder.module(context, { ...module, version }).catch(() => undefined);
    const actual = found?.module.version ?? version;
    if (!best || compareVersions(actual, best.actual) > 0) best = { version, actual };
  }
  return best!.version;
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
  { module, named, ranges }: { module: ModuleName; named: string | undefined; ranges: readonly string[] },
  locked: string | undefined,
): Promise<string[]> {
  const candidates = named === undefined ? [] : [named];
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
