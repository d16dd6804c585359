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
  const dependencies = pom.dependencies.map(({ type, classifier, scope, exclusions, ...module }) => ({
    ...coordinates(module),
    type,
    classifier,
    scope,
    exclusions: { exclusion: exclusions.map(({ group, name }) => ({ groupId: group, artifactId: name })) },
  }));
  const imports = pom.platforms.map((platform) => ({ ...coordinates(platform), type: 'pom', scope: 'import' }));
  const project = {
    modelVersion: '4.0.0',
    ...coordinates(pom),
    description: pom.description,
    dependencyManagement: { dependencies: { dependency: imports } },
    dependencies: { dependency: dependencies },
  };
  return writeXml('project', project, 'http://maven.apache.org/POM/4.0.0');
}

function coordinates({ group, name, version }: ModuleVersion): XmlData {
  return { groupId: group, artifactId: name, version };
}
