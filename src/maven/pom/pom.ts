// One POM as it is written: nothing inherited and nothing filled in.
import type { ModuleName, ModuleRequest, ModuleVersion } from '../coordinates.js';
import { SlipwayError } from '../../errors/slipway-error.js';
import { parseXml, select, textAt, type XmlElement } from '../xml.js';

export interface PomDependency extends ModuleRequest {
  readonly scope: string;
  readonly optional: string;
  readonly exclusions: readonly ModuleName[];
  /** Why this dependency cannot be read for certain. It is an error only once a classpath needs the dependency. */
  readonly problem?: string;
}

/** What a POM and each of its profiles can hold. */
interface PomContent {
  readonly properties: ReadonlyMap<string, string>;
  readonly dependencies: readonly PomDependency[];
  readonly managed: readonly PomDependency[];
}

export interface Profile extends PomContent {
  readonly id: string;
  readonly activation: XmlElement | undefined;
}

export interface Pom extends PomContent, ModuleVersion {
  readonly packaging: string;
  readonly parent: ModuleVersion | undefined;
  readonly relocation: ModuleVersion | undefined;
  readonly profiles: readonly Profile[];
  /** The document, for references such as `${project.prerequisites.maven}`. */
  readonly root: XmlElement;
}

export async function readPom(bytes: Uint8Array, source: string): Promise<Pom> {
  const root = await parseXml(bytes, 'project', source);
  const model = textAt(root, 'modelVersion') || (textAt(root, 'pomVersion') && 'of Maven 1');
  if (model && !/^4(\.0)*$/.test(model)) {
    throw new SlipwayError(
      'INVALID_METADATA',
      `Cannot read ${source}: the model version ${model} is not supported, only 4.0.0.`,
    );
  }
  return {
    ...coordinatesAt(root),
    ...contentOf(root),
    packaging: textAt(root, 'packaging') || 'jar',
    parent: select(root, 'parent').map(coordinatesAt)[0],
    relocation: select(root, 'distributionManagement', 'relocation').map(coordinatesAt)[0],
    profiles: select(root, 'profiles', 'profile').map((profile) => ({
      ...contentOf(profile),
      id: textAt(profile, 'id'),
      activation: select(profile, 'activation')[0],
    })),
    root,
  };
}

function coordinatesAt(element: XmlElement): ModuleVersion {
  return {
    group: textAt(element, 'groupId'),
    name: textAt(element, 'artifactId'),
    version: textAt(element, 'version'),
  };
}

function contentOf(element: XmlElement): PomContent {
  return {
    properties: new Map(select(element, 'properties', '*').map((property) => [property.name, textAt(property)])),
    dependencies: select(element, 'dependencies', 'dependency').map(dependencyAt),
    managed: select(element, 'dependencyManagement', 'dependencies', 'dependency').map(dependencyAt),
  };
}

function dependencyAt(element: XmlElement): PomDependency {
  return {
    ...coordinatesAt(element),
    classifier: textAt(element, 'classifier'),
    type: textAt(element, 'type'),
    scope: textAt(element, 'scope'),
    optional: textAt(element, 'optional'),
    exclusions: select(element, 'exclusions', 'exclusion')
      .map(coordinatesAt)
      .map(({ group, name }) => ({ group: group || '*', name: name || '*' })),
  };
}
