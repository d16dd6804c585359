// One POM as it is written: nothing inherited and nothing filled in.
import { SlipwayError } from '../../errors/slipway-error.js';
import { idOf, type ModuleName, type ModuleRequest, type ModuleVersion } from '../coordinates.js';
import { parseXml, select, textAt, type XmlElement } from '../xml.js';

export interface PomDependency extends ModuleRequest {
  readonly scope: string;
  readonly optional: string;
  readonly exclusions: readonly ModuleName[];
  /** Why this dependency cannot be read for certain. It is an error only once a classpath needs the dependency. */
  readonly problem?: string;
}

/** What a POM and each of its profiles can hold. */
export interface PomContent {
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
  /** Whether it says that Gradle's module metadata lies beside it. */
  readonly announcesModuleFile: boolean;
  /** The document, for references such as `${project.prerequisites.maven}`. */
  readonly root: XmlElement;
}

/** It stands in a comment, which the parser drops. */
const MODULE_FILE_MARKER = 'published-with-gradle-metadata';

export async function readPom(bytes: Uint8Array, source: string): Promise<Pom> {
  const root = await parseXml(bytes, 'project', source);
  checkModelVersion(root, source);
  return {
    ...coordinatesAt(root),
    ...contentOf(root),
    packaging: textAt(root, 'packaging') || 'jar',
    parent: select(root, 'parent').map(coordinatesAt)[0],
    relocation: select(root, 'distributionManagement', 'relocation').map(coordinatesAt)[0],
    profiles: select(root, 'profiles', 'profile').map(profileAt),
    announcesModuleFile: decodeLeniently(bytes).includes(MODULE_FILE_MARKER),
    root,
  };
}

/** What makes two entries the same dependency. */
export function dependencyKey(dependency: PomDependency): string {
  return `${idOf(dependency)}:${dependency.type || 'jar'}:${dependency.classifier}`;
}

/** Good enough to find ASCII in any encoding of XML. */
function decodeLeniently(bytes: Uint8Array): string {
  return Buffer.from(bytes).toString('latin1').replaceAll('\0', '');
}

function checkModelVersion(root: XmlElement, source: string): void {
  const isOfMaven1 = textAt(root, 'pomVersion') !== '';
  const model = textAt(root, 'modelVersion') || (isOfMaven1 ? 'of Maven 1' : '4.0.0');
  if (/^4(\.0)*$/.test(model)) return;
  const message = `Cannot read ${source}: the model version ${model} is not supported, only 4.0.0.`;
  throw new SlipwayError('INVALID_METADATA', message);
}

function profileAt(element: XmlElement): Profile {
  return { ...contentOf(element), id: textAt(element, 'id'), activation: select(element, 'activation')[0] };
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
    exclusions: select(element, 'exclusions', 'exclusion').map(exclusionAt),
  };
}

function exclusionAt(element: XmlElement): ModuleName {
  const { group, name } = coordinatesAt(element);
  return { group: group || '*', name: name || '*' };
}
