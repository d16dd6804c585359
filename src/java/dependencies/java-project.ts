// A project with the Java plugin, as resolution and publishing see it.
import { SlipwayError } from '../../errors/slipway-error.js';
import { FileCollection } from '../../files/file-collection.js';
import type { ModuleVersion } from '../../maven/coordinates.js';
import { excludes } from '../../maven/exclusions.js';
import { Project } from '../../project/project.js';
import type { Declaration, Declared } from './declarations.js';
import type { Repositories } from './repositories.js';
import type { TargetMachine } from './target-machine.js';

export interface JavaProject {
  readonly project: Project;
  readonly repositories: Repositories;
  readonly declared: Declared;
  readonly jar: FileCollection;
  /** The absolute path of the lock file, which need not exist. */
  readonly lockFile: () => string;
  readonly javaHome: () => string | undefined;
  readonly release: () => number | undefined;
  readonly targetMachine: () => TargetMachine;
  /** The `group:name` that the project is published as, if it has a group. */
  readonly moduleId: () => string | undefined;
  /** What the project is published as. It throws if the group or the version is not set. */
  readonly coordinates: () => ModuleVersion;
  /** The same for another project, if that has the plugin. */
  readonly peer: (other: Project) => JavaProject | undefined;
}

/** The configurations that a project passes on to those who use it. */
export const EXPORTED = { compile: ['api'], runtime: ['api', 'implementation', 'runtimeOnly'] } as const;

/** What some configurations hold, with the project's own exclusions applied. */
export function declarationsIn({ declared }: JavaProject, configurations: readonly string[]): Declaration[] {
  const isKept = ({ target }: Declaration): boolean =>
    target instanceof Project || target instanceof FileCollection || !excludes(declared.exclusions, target);

  return configurations
    .flatMap((name) => declared.configurations.get(name) ?? [])
    .filter(isKept)
    .map(({ target, exclusions }) => ({ target, exclusions: [...exclusions, ...declared.exclusions] }));
}

/** The Java side of a project that `java` depends on. */
export function peerOf(java: JavaProject, other: Project): JavaProject {
  const peer = java.peer(other);
  if (peer) return peer;
  throw new SlipwayError(
    'INVALID_SETTING',
    `Project '${java.project.path}' depends on project '${other.path}', to which javaPlugin is not applied.`,
  );
}
