// The POM of a module that is published.
import type { ModuleRequest, ModuleVersion } from '../coordinates.js';
import type { Exclusions } from '../exclusions.js';
import { writeXml, type XmlData } from '../xml.js';

export interface PublishedDependency extends ModuleRequest {
  readonly scope: 'compile' | 'runtime';
  readonly exclusions: Exclusions;
}

interface PomData extends ModuleVersion {
  readonly description: string | undefined;
  readonly platforms: readonly ModuleVersion[];
  readonly dependencies: readonly PublishedDependency[];
}

export function writePom(pom: PomData): string {
  const project = {
    modelVersion: '4.0.0',
    ...coordinateElements(pom),
    description: pom.description,
    dependencyManagement: { dependencies: { dependency: pom.platforms.map(importElements) } },
    dependencies: { dependency: pom.dependencies.map(dependencyElements) },
  };
  return writeXml('project', project, 'http://maven.apache.org/POM/4.0.0');
}

function importElements(platform: ModuleVersion): XmlData {
  return { ...coordinateElements(platform), type: 'pom', scope: 'import' };
}

function dependencyElements(dependency: PublishedDependency): XmlData {
  const { type, classifier, scope, exclusions } = dependency;
  const exclusion = exclusions.map(({ group, name }) => ({ groupId: group, artifactId: name }));
  return { ...coordinateElements(dependency), type, classifier, scope, exclusions: { exclusion } };
}

function coordinateElements({ group, name, version }: ModuleVersion): XmlData {
  return { groupId: group, artifactId: name, version };
}
