// The graph of one classpath: what goes into a resolution, and what comes out.
import type { ModuleName, ModuleRequest, ModuleVersion } from '../coordinates.js';
import type { Exclusions } from '../exclusions.js';
import type { FoundModule } from './module-finder.js';

/** A part of the build itself, such as a project or some files. */
export interface LocalComponent {
  readonly label: string;
  dependencies: readonly Dependency[];
}

export interface Dependency {
  readonly target: ModuleRequest | LocalComponent;
  /** What the target may not bring with it. */
  readonly exclusions: Exclusions;
  /** Why the dependency cannot be followed, as the end of a sentence. */
  readonly problem?: string;
  /** Whether the target is the module itself under another name, and not something that it brings along. */
  readonly isNewName?: boolean;
  /** All that module metadata says of the version. */
  readonly constraint?: Constraint;
}

/** What is asked of a module's version, if it is on the classpath. The version may be a range, or empty. */
export interface Constraint extends ModuleVersion {
  /** The version to take if nobody names another. */
  readonly prefers?: string;
  readonly isStrict?: boolean;
  readonly rejects?: readonly string[];
}

/** What a module brings onto one kind of classpath. */
export interface ModuleContent {
  readonly dependencies: readonly Dependency[];
  readonly constraints: readonly Constraint[];
  readonly platforms: readonly ModuleVersion[];
  /** The paths of its main files in its repository, if module metadata lists them. */
  readonly files: readonly string[] | undefined;
  readonly warnings: readonly string[];
}

export interface GraphNode {
  /** `group:name:version`, or the label of a local component. */
  label: string;
  readonly local?: LocalComponent;
  /** The `group:name` of a module. */
  readonly id?: string;
  /** Why the module has this version, if it is not simply the one that was asked for. */
  reason?: string;
  found?: FoundModule;
  content?: ModuleContent;
  /** Those of its content that are not excluded. */
  constraints?: readonly Constraint[];
  platforms?: readonly ModuleVersion[];
  readonly warnings: string[];
  /** Why a module could not be read. It matters only if the node is still there once all versions are chosen. */
  error?: unknown;
  readonly incoming: GraphEdge[];
  readonly outgoing: GraphEdge[];
}

export interface GraphEdge {
  readonly from: GraphNode;
  readonly to: GraphNode;
  readonly dependency: Dependency;
}

/** The nodes breadth first, in the order of declaration. The first is the root. */
export type DependencyGraph = readonly GraphNode[];

export function isLocal(target: Dependency['target']): target is LocalComponent {
  return 'label' in target;
}

/** Whether the node is a module that has moved to another name. */
export function isRelocated(node: GraphNode): boolean {
  return node.found?.pom.relocation !== undefined;
}

/** What an edge to a module asks for. */
export function requestOf({ dependency }: GraphEdge): ModuleRequest {
  return dependency.target as ModuleRequest;
}

/** The module that a node stands for. */
export function moduleOf(node: GraphNode): ModuleName {
  const { group, name } = requestOf(node.incoming[0]!);
  return { group, name };
}

/** What is asked of a module by the dependencies that have no problem. */
export function soundRequestsFor(node: GraphNode): ModuleRequest[] {
  return node.incoming.filter(({ dependency }) => !dependency.problem).map(requestOf);
}

/** The labels on a shortest way from the root to a node. */
export function chainTo(graph: DependencyGraph, node: GraphNode): string[] {
  const chain = [node.label];
  let step = node;
  while (step !== graph[0]) {
    step = step.incoming[0]!.from;
    chain.unshift(step.label);
  }
  return chain;
}
