// The version that each module has, from one walk of the graph to the next.
import type { FileContext } from '../../files/file-context.js';
import { sortVersions } from '../versions.js';
import type { Constraints } from './constraints.js';
import { moduleOf, requestOf, type DependencyGraph, type GraphNode } from './graph.js';
import type { ModuleFinder } from './module-finder.js';
import { selectVersion, type VersionRules } from './selection.js';

/** A version and the reason for it, or the error that stands in their place. */
interface Choice {
  readonly version?: string;
  readonly reason?: string;
  readonly error?: unknown;
}

export class VersionChoices {
  readonly #context: FileContext;
  readonly #finder: ModuleFinder;
  #rules: VersionRules;
  /** By `group:name`. */
  readonly #choices = new Map<string, Choice>();
  readonly #earlierStates = new Set<string>();
  /** Choices can chase each other for ever, as when an old version asks for a new one. From then on they only rise. */
  #isCircling = false;

  constructor(context: FileContext, finder: ModuleFinder, rules: VersionRules) {
    this.#context = context;
    this.#finder = finder;
    this.#rules = rules;
  }

  /** A module that is met for the first time gets a version from the requests so far. It throws if there is none. */
  async versionOf(node: GraphNode): Promise<string> {
    const choice = this.#choices.get(node.id!) ?? (await this.#choose(node));
    this.#choices.set(node.id!, choice);
    if (choice.version === undefined) throw choice.error;
    return choice.version;
  }

  /** Chooses again, now that every request is known, and gives each node its reason. True if a version changed. */
  async revise(graph: DependencyGraph, constraints: Constraints): Promise<boolean> {
    this.#rules = { ...this.#rules, constraints };
    let hasChanged = false;
    for (const node of graph) {
      if (node.id === undefined) continue;
      const current = this.#choices.get(node.id)!;
      const next = await this.#choose(node);
      if (this.#isCircling && isStepBack(current, next)) continue;
      if (next.version !== current.version) hasChanged = true;
      this.#choices.set(node.id, next);
      node.reason = next.reason;
    }
    if (hasChanged) this.#noteState();
    return hasChanged;
  }

  async #choose(node: GraphNode): Promise<Choice> {
    const edges = node.incoming.filter(({ dependency }) => !dependency.problem);
    const demand = {
      module: moduleOf(node),
      requested: edges.map((edge) => requestOf(edge).version),
      declared: edges.filter(({ from }) => from.local).map((edge) => requestOf(edge).version),
      preferred: edges.flatMap(({ dependency }) => dependency.constraint?.prefers || []),
    };
    try {
      return await selectVersion(this.#context, this.#finder, this.#rules, demand);
    } catch (error) {
      return { error };
    }
  }

  #noteState(): void {
    const state = JSON.stringify([...this.#choices].map(([id, { version }]) => [id, version]));
    if (this.#earlierStates.has(state)) this.#isCircling = true;
    this.#earlierStates.add(state);
  }
}

/** An error ranks above every version, so that choices which only rise come to rest. */
function isStepBack(current: Choice, next: Choice): boolean {
  if (current.version === undefined) return true;
  if (next.version === undefined) return false;
  return next.version !== sortVersions([current.version, next.version]).at(-1);
}
