// What a classpath consists of before any repository is asked: projects, files, and requests for modules.
import { FileCollection } from '../../files/file-collection.js';
import { displayPath } from '../../files/paths.js';
import type { ModuleRequest } from '../../maven/coordinates.js';
import type { Dependency, DependencyGraph, LocalComponent } from '../../maven/resolution/graph.js';
import { Project } from '../../project/project.js';
import type { Declaration } from './declarations.js';
import { declarationsIn, EXPORTED, peerOf, type JavaProject } from './java-project.js';

export interface ClasspathDefinition {
  /** Such as `testRuntimeClasspath`. */
  readonly name: string;
  readonly usage: 'compile' | 'runtime';
  readonly configurations: readonly string[];
  /** Whether the project's main classes are used beside it, so that no release of them may be on it. */
  readonly hasOwnClasses: boolean;
  /** A module that nobody declares but that the resolved ones call for, such as the launcher of a test engine. */
  readonly impliedModule?: (graph: DependencyGraph) => ModuleRequest | undefined;
}

export interface ClasspathPlan {
  readonly root: LocalComponent;
  /** The owner of the classpath, then every project that it reaches. */
  readonly projects: readonly JavaProject[];
  /** Those that have a group, by the `group:name` that they are published as. */
  readonly published: ReadonlyMap<string, LocalComponent>;
  /** The files of each component but the root. */
  readonly files: ReadonlyMap<LocalComponent, FileCollection>;
}

export function planClasspath(owner: JavaProject, definition: ClasspathDefinition): ClasspathPlan {
  const { configurations, usage, hasOwnClasses } = definition;
  const components = new Map<JavaProject, LocalComponent>();
  const files = new Map<LocalComponent, FileCollection>();

  function dependenciesOf(java: JavaProject, names: readonly string[]): Dependency[] {
    return declarationsIn(java, names).map(({ target, exclusions }) => ({
      target: plannedTarget(java, target),
      exclusions,
    }));
  }

  function plannedTarget(java: JavaProject, target: Declaration['target']): Dependency['target'] {
    if (target instanceof Project) return projectComponent(peerOf(java, target));
    if (target instanceof FileCollection) return filesComponent(java, target);
    return target;
  }

  function projectComponent(java: JavaProject): LocalComponent {
    const known = components.get(java);
    if (known) return known;

    // It is noted before its dependencies are followed, because they may lead back to it.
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
        return labelOfFiles(project, collection);
      },
    };
    files.set(component, collection);
    return component;
  }

  const root = { label: labelOfProject(owner.project), dependencies: dependenciesOf(owner, configurations) };
  const published = new Map<string, LocalComponent>();
  for (const [java, component] of hasOwnClasses ? [[owner, root] as const, ...components] : components) {
    const id = java.moduleId();
    if (id) published.set(id, component);
  }
  return { root, projects: [...new Set([owner, ...components.keys()])], published, files };
}

function labelOfProject(project: Project): string {
  return `project ${project.parent ? project.path : project.name}`;
}

function labelOfFiles({ dir }: Project, collection: FileCollection): string {
  const paths = collection.plannedPaths(dir).map((path) => displayPath(dir, path));
  return `files ${paths.join(', ')}`.trim();
}
