// What a POM means once its parents, profiles, properties, imports and dependency management are applied.
import { SlipwayError } from '../../errors/slipway-error.js';
import { labelOf, type ModuleVersion } from '../coordinates.js';
import { extendChain } from './chain.js';
import { lineageOf, mergeLineage, type PomSource } from './inheritance.js';
import { interpolator, type Expander } from './interpolation.js';
import { dependencyKey, type Pom, type PomDependency } from './pom.js';

/** Dependencies by their {@link dependencyKey}. */
type DependencyMap = Map<string, PomDependency>;

export interface EffectivePom {
  readonly packaging: string;
  readonly relocation: ModuleVersion | undefined;
  readonly dependencies: readonly PomDependency[];
  /** The dependency management, by {@link dependencyKey}. */
  readonly managed: ReadonlyMap<string, PomDependency>;
}

export interface ImportSource extends PomSource {
  /** The imports that were already worked out, by label. */
  readonly imports: Map<string, EffectivePom>;
}

/** `trail` is the label of the module, after those of the POMs that import it. */
export async function effectivePom(pom: Pom, source: ImportSource, trail: readonly string[]): Promise<EffectivePom> {
  const label = trail.at(-1)!;
  const lineage = await lineageOf(pom, label, source);
  const merged = await mergeLineage(lineage, source);
  const expand = interpolator(lineage, merged.properties);

  const managed = await withImports(fillInAll(merged.managed, expand), source, trail);
  const declared = fillInAll(merged.dependencies, expand);
  const packaging = expand(pom.packaging);
  return {
    packaging: typeof packaging === 'string' ? packaging : 'jar',
    relocation: pom.relocation && fillInRelocation(pom.relocation, label, expand),
    dependencies: declared.map((dependency) => applyManagement(dependency, managed)),
    managed,
  };
}

/** Of the entries that turn out to be the same dependency, the first stays. */
function fillInAll(entries: readonly PomDependency[], expand: Expander): PomDependency[] {
  const distinct: DependencyMap = new Map();
  for (const entry of entries) addUnlessKnown(distinct, fillIn(entry, expand));
  return [...distinct.values()];
}

/** A text that cannot be filled in stays as it is written, and gives the dependency its problem. */
function fillIn(dependency: PomDependency, expand: Expander): PomDependency {
  let { problem } = dependency;
  const fill = (text: string): string => {
    const value = expand(text);
    if (typeof value === 'string') return value;
    problem ??= value.problem;
    return text;
  };
  // As in Maven, an exclusion with an undefined property matches a dependency that is spelt the same, and such a
  // scope is merely unknown.
  const fillIfDefined = (text: string): string => {
    const value = expand(text);
    return typeof value !== 'string' && value.isUndefined ? text : fill(text);
  };

  const filled = {
    group: fill(dependency.group),
    name: fill(dependency.name),
    version: fill(dependency.version),
    classifier: fill(dependency.classifier),
    type: fill(dependency.type),
    scope: fillIfDefined(dependency.scope).toLowerCase(),
    optional: fill(dependency.optional),
    exclusions: dependency.exclusions.map(({ group, name }) => ({
      group: fillIfDefined(group),
      name: fillIfDefined(name),
    })),
  };
  return { ...filled, problem };
}

/** A group or a name that the relocation leaves out stays what it was. */
function fillInRelocation(relocation: ModuleVersion, label: string, expand: Expander): ModuleVersion {
  const fill = (text: string): string => {
    const value = expand(text);
    if (typeof value === 'string') return value;
    throw new SlipwayError('INVALID_METADATA', `Cannot read the POM of ${label}: ${value.problem}.`);
  };
  const [oldGroup = '', oldName = ''] = label.split(':');
  return {
    group: fill(relocation.group) || oldGroup,
    name: fill(relocation.name) || oldName,
    version: fill(relocation.version),
  };
}

/** A POM's own entries come before imported ones, and an earlier import before a later. */
async function withImports(
  entries: readonly PomDependency[],
  source: ImportSource,
  trail: readonly string[],
): Promise<DependencyMap> {
  const importer = trail.at(-1)!;
  const ownEntries = entries.filter((entry) => !isImport(entry));
  const managed = new Map(ownEntries.map((entry) => [dependencyKey(entry), entry]));
  const boms = entries.filter(isImport);
  const read = (bom: PomDependency): Promise<Pom> => source.read(bom, `imported by ${importer}`);

  // Spring Boot's BOM imports dozens. They are downloaded together, and a failure is met again in its turn.
  await Promise.allSettled(boms.filter((bom) => !bom.problem).map(read));

  for (const bom of boms) {
    const label = labelOf(bom);
    if (bom.problem) {
      throw new SlipwayError('INVALID_METADATA', `Cannot import ${label} into ${importer}: ${bom.problem}.`);
    }
    const chain = extendChain('imports', trail, label);
    const imported = source.imports.get(label) ?? (await effectivePom(await read(bom), source, chain));
    source.imports.set(label, imported);
    for (const entry of imported.managed.values()) addUnlessKnown(managed, entry);
  }
  return managed;
}

function isImport({ scope, type }: PomDependency): boolean {
  return scope === 'import' && type === 'pom';
}

/** Dependency management supplies only what a dependency leaves out. */
function applyManagement(dependency: PomDependency, management: DependencyMap): PomDependency {
  const managed = management.get(dependencyKey(dependency));
  if (!managed) return dependency;
  return {
    ...dependency,
    version: dependency.version || managed.version,
    scope: dependency.scope || managed.scope,
    exclusions: dependency.exclusions.length > 0 ? dependency.exclusions : managed.exclusions,
    problem: dependency.problem ?? (dependency.version === '' ? managed.problem : undefined),
  };
}

function addUnlessKnown(entries: DependencyMap, entry: PomDependency): void {
  const key = dependencyKey(entry);
  if (!entries.has(key)) entries.set(key, entry);
}
