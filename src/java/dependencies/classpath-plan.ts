// What a classpath consists of before any repository is asked: projects, files, and requests for modules.
import { SlipwayError } from '../../errors/slipway-error.js';
import { FileCollection } from '../../files/file-collection.js';
import { displayPath } from '../../files/paths.js';
import { excludes } from '../../maven/exclusions.js';
import type { Dependency, LocalComponent } from '../../maven/resolution/graph.js';
import { Project } from '../../project/project.js';
import type { Declaration } from './declarations.js';
import type { Dependencies } from './dependencies.js';
import type { Publishing } from '../publishing/publishing.js';
import type { Repositories } from './repositories.js';

/** What resolution needs of a project with the Java plugin. */
export interface JavaProject {
  readonly project: Project;
  readonly repositories: Repositories;
  readonly dependencies: Dependencies;
  readonly publishing: Publishing;
  readonly jar: FileCollection;
  readonly javaHome: () => string | undefined;
  /** The same for another project, if that has the plugin. */
  readonly peer: (other: Project) => JavaProject | undefined;
}

export interface ClasspathDefinition {
  /** Such as `testRuntimeClasspath`. */
  readonly name: string;
  readonly usage: 'compile' | 'runtime';
  readonly configurations: readonly string[];
  /** Whether tests may run on it, so that it needs a launcher. */
  readonly runsTests?: boolean;
}

export interface ClasspathPlan {
  readonly root: LocalComponent;
  /** The owner of the classpath, then every project that it reaches. */
  readonly projects: readonly JavaProject[];
  /** The files of each component but the root. */
  readonly files: ReadonlyMap<LocalComponent, FileCollection>;
}

/** The configurations that a project passes on to those who use it. */
export const EXPORTED = { compile: ['api'], runtime: ['api', 'implementation', 'runtimeOnly'] } as const;

export function planClasspath(owner: JavaProject, { configurations, usage }: ClasspathDefinition): ClasspathPlan {
  const components = new Map<JavaProject, LocalComponent>();
  const files = new Map<LocalComponent, FileCollection>();

  function dependenciesOf(java: JavaProject, names: readonly string[]): Dependency[] {
    return declarationsIn(java, names).map(({ target, exclusions }) => ({
      target:
        target instanceof Project
          ? projectComponent(peerOf(java, target))
          : target instanceof FileCollection
            ? filesComponent(java, target)
            : target,
      exclusions,
    }));
  }

  function projectComponent(java: JavaProject): LocalComponent {
    const known = components.get(java);
    if (known) return known;
    const component = { label: labelOfProject(java.project), dependencies: [] as Dependency[] };
    components.set(java, component);
    files.set(component, java.jar);
    component.dependencies = dependenciesOf(java, EXPORTED[usage]);
    return component;
  }

  function filesComponent({ project }: JavaProject, collection: FileCollection): LocalComponent {
    const component = {
      dependencies: [],
      get label(): string {
        return `files ${collection
          .plannedPaths(project.dir)
          .map((path) => displayPath(project.dir, path))
          .join(', ')}`.trim();
      },
    };
    files.set(component, collection);
    return component;
  }

  const root = { label: labelOfProject(owner.project), dependencies: dependenciesOf(owner, configurations) };
  return { root, projects: [...new Set([owner, ...components.keys()])], files };
}

/** What some configurations hold, with the project's own exclusions applied. */
export function declarationsIn({ dependencies }: JavaProject, configurations: readonly string[]): Declaration[] {
  const declared = configurations.flatMap((name) => dependencies.configurations.get(name) ?? []);
  const kept = declared.filter(
    ({ target }) =>
      target instanceof Project || target instanceof FileCollection || !excludes(dependencies.exclusions, target),
  );
  return kept.map(({ target, exclusions }) => ({ target, exclusions: [...exclusions, ...dependencies.exclusions] }));
}

export function peerOf(java: JavaProject, other: Project): JavaProject {
  const peer = java.peer(other);
  if (peer) return peer;
  throw new SlipwayError(
    'INVALID_SETTING',
    `Project '${java.project.path}' depends on project '${other.path}', to which javaPlugin is not applied.`,
  );
}

function labelOfProject(project: Project): string {
  return `project ${project.parent ? project.path : project.name}`;
}
