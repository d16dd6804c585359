// Merges a POM with its parents and with the profiles that apply. No reference is filled in yet.
import { labelOf, type ModuleVersion } from '../coordinates.js';
import { extendChain } from './chain.js';
import { interpolator, type Expansion } from './interpolation.js';
import { dependencyKey, type Pom, type PomContent, type PomDependency } from './pom.js';
import { chooseProfiles, type Surroundings } from './profiles.js';

export interface PomSource extends Surroundings {
  /** The POM of a parent or an import, whose version may be a range. `role` says who needs it, for messages. */
  readonly read: (module: ModuleVersion, role: string) => Promise<Pom>;
}

/** The lists hold a child's entries before its parent's. */
interface MergedContent {
  readonly properties: Map<string, Expansion>;
  readonly dependencies: PomDependency[];
  readonly managed: PomDependency[];
}

/** The body of a POM, or one of its profiles. */
interface Layer {
  readonly content: PomContent;
  /** Why it is uncertain whether the layer applies, if it is. */
  readonly problem?: string;
}

/** A POM, then its parent, and so on. */
export async function lineageOf(pom: Pom, label: string, source: PomSource): Promise<Pom[]> {
  const lineage = [pom];
  let labels: readonly string[] = [label];
  let parent = parentOf(pom);
  while (parent) {
    const role = `the parent of ${labels.at(-1)}`;
    labels = extendChain('parents', labels, labelOf(parent));
    const parentPom = await source.read(parent, role);
    lineage.push(parentPom);
    parent = parentOf(parentPom);
  }
  return lineage;
}

export async function mergeLineage(lineage: readonly Pom[], source: PomSource): Promise<MergedContent> {
  const properties = new Map<string, Expansion>();
  let dependencies: PomDependency[] = [];
  let managed: PomDependency[] = [];
  for (const pom of lineage.toReversed()) {
    const layers = await layersOf(pom, source);
    for (const layer of layers) applyProperties(layer, properties);
    dependencies = [...mergeEntries(layers, 'dependencies'), ...dependencies];
    managed = [...mergeEntries(layers, 'managed'), ...managed];
  }
  return { properties, dependencies, managed };
}

/** The parent is not read yet, so its version can refer only to the child's own properties. */
function parentOf(pom: Pom): ModuleVersion | undefined {
  if (!pom.parent) return undefined;
  const expand = interpolator([pom], pom.properties);
  const version = expand(pom.parent.version);
  return typeof version === 'string' ? { ...pom.parent, version } : pom.parent;
}

async function layersOf(pom: Pom, source: PomSource): Promise<Layer[]> {
  const layers: Layer[] = [{ content: pom }];
  for (const { profile, undecided } of await chooseProfiles(pom, source)) {
    const name = `the profile '${profile.id}' of ${pom.name}`;
    const problem = undecided && `it depends on ${name}, whose activation by ${undecided} is not supported`;
    layers.push({ content: profile, problem });
  }
  return layers;
}

/** An uncertain layer makes a property uncertain, unless it repeats the value. */
function applyProperties({ content, problem }: Layer, properties: Map<string, Expansion>): void {
  for (const [name, value] of content.properties) {
    if (properties.get(name) !== value) properties.set(name, problem ? { problem } : value);
  }
}

/**
 * Within one POM, a later entry replaces an earlier one in its place.
 * An entry of an uncertain layer replaces none, but makes one with another version uncertain.
 */
function mergeEntries(layers: readonly Layer[], list: 'dependencies' | 'managed'): PomDependency[] {
  const merged = new Map<string, PomDependency>();
  for (const { content } of layers.filter((layer) => !layer.problem)) {
    for (const entry of content[list]) merged.set(dependencyKey(entry), entry);
  }
  for (const { content, problem } of layers.filter((layer) => layer.problem)) {
    for (const entry of content[list]) {
      const known = merged.get(dependencyKey(entry));
      const changesNothing = known && (entry.version === '' || entry.version === known.version);
      if (!changesNothing) merged.set(dependencyKey(entry), { ...(known ?? entry), problem });
    }
  }
  return [...merged.values()];
}
