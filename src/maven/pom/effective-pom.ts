// What a POM means once its parents, profiles, properties, imports and dependency management are applied.
import { SlipwayError } from '../../errors/slipway-error.js';
import { idOf, labelOf, type ModuleVersion } from '../coordinates.js';
import { interpolator, type Expansion } from './interpolation.js';
import type { Pom, PomDependency } from './pom.js';
import { chooseProfiles } from './profiles.js';

export interface EffectivePom {
  readonly packaging: string;
  readonly relocation: ModuleVersion | undefined;
  readonly dependencies: readonly PomDependency[];
  /** The dependency management, by {@link keyOf}. */
  readonly managed: ReadonlyMap<string, PomDependency>;
}

export interface PomSource {
  /** The POM of a parent or an import, whose version may be a range. `role` says who needs it, for messages. */
  read(module: ModuleVersion, role: string): Promise<Pom>;
  jdkVersion(): Promise<string | undefined>;
  /** The imports that were already worked out, by label. */
  readonly imports: Map<string, EffectivePom>;
}

const DEEPEST_CHAIN = 64;

/** `trail` is the label of the module, after those of the POMs that import it. */
export async function effectivePom(pom: Pom, source: PomSource, trail: readonly string[]): Promise<EffectivePom> {
  const label = trail.at(-1)!;
  const lineage = await lineageOf(pom, label, source);
  const { properties, dependencies, managed } = await inherit(lineage, source);
  const expand = interpolator(lineage, properties);
  const fill = (dependency: PomDependency): PomDependency => fillIn(dependency, expand);
  const management = await withImports(managed.map(fill), source, trail);
  const [group = '', name = ''] = label.split(':');
  const required = (text: string): string => {
    const value = expand(text);
    if (typeof value === 'string') return value;
    throw new SlipwayError('INVALID_METADATA', `Cannot read the POM of ${label}: ${value.problem}.`);
  };
  const packaging = expand(pom.packaging);
  return {
    packaging: typeof packaging === 'string' ? packaging : 'jar',
    relocation: pom.relocation && {
      group: required(pom.relocation.group) || group,
      name: required(pom.relocation.name) || name,
      version: required(pom.relocation.version),
    },
    dependencies: firstOfEach(dependencies.map(fill)).map((dependency) =>
      manage(dependency, management.get(keyOf(dependency))),
    ),
    managed: management,
  };
}

async function lineageOf(pom: Pom, label: string, source: PomSource): Promise<Pom[]> {
  const lineage = [pom];
  let labels: readonly string[] = [label];
  for (let parent = pom.parent; parent; parent = lineage.at(-1)!.parent) {
    const version = interpolator(lineage.slice(-1), lineage.at(-1)!.properties)(parent.version);
    const wanted = { ...parent, version: typeof version === 'string' ? version : parent.version };
    const role = `the parent of ${labels.at(-1)}`;
    labels = extendChain('parents', labels, labelOf(wanted));
    lineage.push(await source.read(wanted, role));
  }
  return lineage;
}

/** Adds a link to a chain of POMs that refer to each other, unless that closes a cycle. */
export function extendChain(kind: string, chain: readonly string[], next: string): readonly string[] {
  if (chain.includes(next)) {
    throw new SlipwayError('INVALID_METADATA', `These ${kind} form a cycle: ${[...chain, next].join(' -> ')}.`);
  }
  if (chain.length >= DEEPEST_CHAIN) {
    throw new SlipwayError(
      'INVALID_METADATA',
      `The chain of ${kind} of ${chain[0]} is more than ${DEEPEST_CHAIN} long.`,
    );
  }
  return [...chain, next];
}

/** Merges a lineage. The lists hold a child's entries before its parent's. */
async function inherit(
  lineage: readonly Pom[],
  source: PomSource,
): Promise<{ properties: Map<string, Expansion>; dependencies: PomDependency[]; managed: PomDependency[] }> {
  const properties = new Map<string, Expansion>();
  const merged = { dependencies: [] as PomDependency[], managed: [] as PomDependency[] };
  for (const pom of lineage.toReversed()) {
    const profiles = (await chooseProfiles(pom, () => source.jdkVersion())).map(({ profile, undecided }) => ({
      content: profile,
      problem:
        undecided &&
        `it depends on the profile '${profile.id}' of ${pom.name}, whose activation by ${undecided} is not supported`,
    }));
    const layers = [{ content: pom, problem: undefined }, ...profiles];
    for (const { content, problem } of layers) {
      for (const [name, value] of content.properties) {
        if (properties.get(name) !== value) properties.set(name, problem ? { problem } : value);
      }
    }
    for (const list of ['dependencies', 'managed'] as const) {
      // Within one POM a later entry replaces an earlier one in its place, unless it is uncertain whether the later applies.
      const own = new Map<string, PomDependency>();
      const uncertain: PomDependency[] = [];
      for (const { content, problem } of layers) {
        for (const entry of content[list]) {
          if (!problem) own.set(keyOf(entry), entry);
          else uncertain.push({ ...entry, problem });
        }
      }
      for (const entry of uncertain) {
        const certain = own.get(keyOf(entry));
        if (!certain || (entry.version !== '' && entry.version !== certain.version)) {
          own.set(keyOf(entry), { ...(certain ?? entry), problem: entry.problem });
        }
      }
      merged[list] = [...own.values(), ...merged[list]];
    }
  }
  return { properties, ...merged };
}

function fillIn(dependency: PomDependency, expand: (text: string) => Expansion): PomDependency {
  let { problem } = dependency;
  const fill = (text: string): string => {
    const value = expand(text);
    if (typeof value === 'string') return value;
    problem ??= value.problem;
    return text;
  };
  // As in Maven, an exclusion with an undefined property matches a dependency that is spelt the same.
  const fillPattern = (text: string): string => {
    const value = expand(text);
    return typeof value !== 'string' && value.isUndefined ? text : fill(text);
  };
  const { group, name, version, classifier, type, scope, optional, exclusions } = dependency;
  return {
    group: fill(group),
    name: fill(name),
    version: fill(version),
    classifier: fill(classifier),
    type: fill(type),
    scope: fill(scope),
    optional: fill(optional),
    exclusions: exclusions.map((exclusion) => ({
      group: fillPattern(exclusion.group),
      name: fillPattern(exclusion.name),
    })),
    problem,
  };
}

/** A POM's own entries come before imported ones, and an earlier import before a later. */
async function withImports(
  entries: readonly PomDependency[],
  source: PomSource,
  trail: readonly string[],
): Promise<Map<string, PomDependency>> {
  const isImport = (entry: PomDependency): boolean => entry.scope === 'import' && entry.type === 'pom';
  const distinct = firstOfEach(entries);
  const management = new Map(distinct.filter((entry) => !isImport(entry)).map((entry) => [keyOf(entry), entry]));
  const boms = distinct.filter(isImport);
  const read = (bom: PomDependency): Promise<Pom> => source.read(bom, `imported by ${trail.at(-1)}`);
  // Spring Boot's BOM imports dozens. They are downloaded together, and a failure is met again in its turn.
  await Promise.allSettled(boms.filter((bom) => !bom.problem).map(read));
  for (const bom of boms) {
    const label = labelOf(bom);
    if (bom.problem) {
      throw new SlipwayError('INVALID_METADATA', `Cannot import ${label} into ${trail.at(-1)}: ${bom.problem}.`);
    }
    const chain = extendChain('imports', trail, label);
    const imported = source.imports.get(label) ?? (await effectivePom(await read(bom), source, chain));
    source.imports.set(label, imported);
    for (const [key, entry] of imported.managed) if (!management.has(key)) management.set(key, entry);
  }
  return management;
}

function manage(dependency: PomDependency, managed: PomDependency | undefined): PomDependency {
  if (!managed) return dependency;
  return {
    ...dependency,
    version: dependency.version || managed.version,
    scope: dependency.scope || managed.scope,
    exclusions: dependency.exclusions.length > 0 ? dependency.exclusions : managed.exclusions,
    problem: dependency.problem ?? (dependency.version === '' ? managed.problem : undefined),
  };
}

function firstOfEach(entries: readonly PomDependency[]): PomDependency[] {
  const first = new Map<string, PomDependency>();
  for (const entry of entries) if (!first.has(keyOf(entry))) first.set(keyOf(entry), entry);
  return [...first.values()];
}

/** What makes two entries the same dependency. */
function keyOf(dependency: PomDependency): string {
  return `${idOf(dependency)}:${dependency.type || 'jar'}:${dependency.classifier}`;
}
