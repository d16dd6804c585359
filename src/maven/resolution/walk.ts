// Builds the graph for the versions that are chosen so far, breadth first.
import type { FileContext } from '../../files/file-context.js';
import { idOf, isMainJar, type ModuleName } from '../coordinates.js';
import { excludes, intersect, type Exclusions } from '../exclusions.js';
import type { Usage } from '../variants/choose-variant.js';
import type { VersionChoices } from './choices.js';
import type { Managed } from './constraints.js';
import {
  isLocal,
  isRelocated,
  moduleOf,
  type Dependency,
  type DependencyGraph,
  type GraphNode,
  type LocalComponent,
} from './graph.js';
import { contentOf } from './module-content.js';
import { forwardsOf } from './module-dependencies.js';
import type { ModuleFinder } from './module-finder.js';

export interface WalkRequest {
  readonly root: LocalComponent;
  readonly usage: Usage;
  /** What is left out wherever it is asked for. */
  readonly exclusions: Exclusions;
  /** What the declared platforms say of each module, by `group:name`. */
  readonly managed: ReadonlyMap<string, readonly Managed[]>;
  /** The projects that stand in for their own published modules, by `group:name`. */
  readonly projects: ReadonlyMap<string, LocalComponent>;
}

export function walkGraph(
  context: FileContext,
  finder: ModuleFinder,
  request: WalkRequest,
  choices: VersionChoices,
): Promise<DependencyGraph> {
  return new Walk(context, finder, request, choices).run();
}

class Walk {
  readonly #context: FileContext;
  readonly #finder: ModuleFinder;
  readonly #request: WalkRequest;
  readonly #choices: VersionChoices;
  /** By `group:name`, or by the local component. */
  readonly #nodes = new Map<string | LocalComponent, GraphNode>();
  readonly #dependencies = new Map<GraphNode, readonly Dependency[]>();
  /** What each node leaves out of its dependencies. As in Gradle, that is only what every way to it excludes. */
  readonly #exclusions = new Map<GraphNode, Exclusions>();

  constructor(context: FileContext, finder: ModuleFinder, request: WalkRequest, choices: VersionChoices) {
    this.#context = context;
    this.#finder = finder;
    this.#request = request;
    this.#choices = choices;
  }

  async run(): Promise<DependencyGraph> {
    const root = this.#nodeFor(this.#request.root);
    this.#exclusions.set(root, []);
    let level = [root];
    while (level.length > 0) {
      await Promise.all(level.map((node) => this.#open(node)));
      this.#context.signal.throwIfAborted();
      level = this.#levelAfter(level);
    }

    const graph = [...this.#nodes.values()];
    for (const node of graph) this.#keepConstraints(node);
    return graph;
  }

  #keepConstraints(node: GraphNode): void {
    const isKept = (module: ModuleName): boolean => !excludes(this.#exclusions.get(node)!, module);
    node.constraints = node.content?.constraints.filter(isKept);
    node.platforms = node.content?.platforms.filter(isKept);
  }

  /** Works out what a node depends on. */
  async #open(node: GraphNode): Promise<void> {
    if (!this.#dependencies.has(node)) {
      this.#dependencies.set(node, node.local ? node.local.dependencies : await this.#readModule(node));
    }
    if (isRelocated(node)) this.#dependencies.set(node, forwardsOf(node, this.#dependencies.get(node)!));
  }

  /** A failure stays with the node, because a later walk may no longer need this module. */
  async #readModule(node: GraphNode): Promise<readonly Dependency[]> {
    try {
      const version = await this.#choices.versionOf(node);
      node.label = `${node.id}:${version}`;
      node.found = await this.#finder.module(this.#context, { ...moduleOf(node), version });
      if (isRelocated(node)) return [];

      node.content = await contentOf(this.#context, this.#finder, node.found, this.#request.usage);
      node.warnings.push(...node.content.warnings);
      return node.content.dependencies;
    } catch (error) {
      node.error = error;
      return [];
    }
  }

  /** Follows the dependencies of a level. The next holds the new nodes, and those that may now depend on more. */
  #levelAfter(level: readonly GraphNode[]): GraphNode[] {
    const next = new Set<GraphNode>();
    for (const from of level) {
      for (const dependency of this.#dependencies.get(from)!) {
        if (this.#isExcluded(from, dependency)) continue;
        const to = this.#nodeFor(this.#projectFor(from, dependency) ?? dependency.target);
        const isNewEdge = connect(from, to, dependency);
        const mayForwardMore = isNewEdge && isRelocated(to);
        const exclusions = [...this.#exclusions.get(from)!, ...dependency.exclusions, ...this.#excludedByPlatforms(to)];
        const mayExcludeLess = this.#addWayTo(to, exclusions);
        if (mayForwardMore || mayExcludeLess) next.add(to);
      }
    }
    return [...next];
  }

  #isExcluded(from: GraphNode, { target, isNewName }: Dependency): boolean {
    if (isLocal(target)) return false;
    if (excludes(this.#request.exclusions, target)) return true;
    const exclusions = this.#exclusions.get(from)!;
    if (!isNewName) return excludes(exclusions, target);

    // A pattern that covers the old name too, such as `*:*`, can only be meant for what the module brings along.
    const aimed = exclusions.filter((pattern) => !excludes([pattern], moduleOf(from)));
    return this.#finder.rules.seesThroughRelocations && excludes(aimed, target);
  }

  #excludedByPlatforms({ id }: GraphNode): Exclusions {
    const entries = id !== undefined && this.#finder.rules.platformsExclude ? this.#request.managed.get(id) : undefined;
    return entries?.flatMap(({ exclusions }) => exclusions) ?? [];
  }

  /** A project that declares a release of itself means that release. */
  #projectFor(from: GraphNode, { target }: Dependency): LocalComponent | undefined {
    if (isLocal(target) || !isMainJar(target) || !this.#finder.rules.projectsReplaceModules) return undefined;
    const project = this.#request.projects.get(idOf(target));
    return project === from.local ? undefined : project;
  }

  #nodeFor(target: Dependency['target']): GraphNode {
    const key = isLocal(target) ? target : idOf(target);
    const node = this.#nodes.get(key) ?? createNode(key);
    this.#nodes.set(key, node);
    return node;
  }

  /** Notes what one more way to a node excludes. True if it is the first way, or lets more through than the others. */
  #addWayTo(node: GraphNode, exclusions: Exclusions): boolean {
    const before = this.#exclusions.get(node);
    if (before?.every((pattern) => excludes(exclusions, pattern))) return false;
    this.#exclusions.set(node, before ? intersect(before, exclusions) : exclusions);
    return true;
  }
}

function createNode(key: string | LocalComponent): GraphNode {
  const identity = typeof key === 'string' ? { label: key, id: key } : { label: key.label, local: key };
  return { ...identity, incoming: [], outgoing: [], warnings: [] };
}

/** False if an earlier visit to `from` made the edge. */
function connect(from: GraphNode, to: GraphNode, dependency: Dependency): boolean {
  if (from.outgoing.some((edge) => edge.dependency === dependency)) return false;
  const edge = { from, to, dependency };
  from.outgoing.push(edge);
  to.incoming.push(edge);
  return true;
}
