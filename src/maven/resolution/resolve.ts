// Turns declared dependencies into a graph that holds one version of each module.
import { SlipwayError } from '../../errors/slipway-error.js';
import type { FileContext } from '../../files/file-context.js';
import { idOf, labelOf, type ModuleName, type ModuleRequest, type ModuleVersion } from '../coordinates.js';
import { extendChain } from '../pom/effective-pom.js';
import { excludes, intersect, type Exclusions } from '../exclusions.js';
import {
  chainTo,
  isLocal,
  type Dependency,
  type DependencyGraph,
  type GraphEdge,
  type GraphNode,
  type LocalComponent,
} from './graph.js';
import { isUnfilled } from '../pom/interpolation.js';
import { settleAll } from '../memo.js';
import type { FoundModule, ModuleFile, ModuleFinder } from './module-finder.js';
import { selectVersion, type Selection, type VersionRules } from './selection.js';
import { sortVersions } from '../versions.js';

interface ResolveRequest extends Omit<VersionRules, 'constraints'> {
  readonly root: LocalComponent;
  /** A compile classpath leaves out what POMs need only at run time. */
  readonly usage: 'compile' | 'runtime';
  readonly platforms: readonly ModuleVersion[];
  /** What is left out wherever it is asked for. */
  readonly exclusions: Exclusions;
}

/** A version, or the error that stands in its place. */
type Choice = Selection | { readonly version?: undefined; readonly error: unknown };

const SCOPES_LEFT_OUT = new Set(['test', 'provided', 'system']);

export async function resolveGraph(
  context: FileContext,
  finder: ModuleFinder,
  request: ResolveRequest,
): Promise<DependencyGraph> {
  const rules = { ...request, constraints: await constraintsOf(context, finder, request) };
  const choose = (node: GraphNode): Promise<Choice> => {
    const versions = soundRequestsFor(node).map(({ version }) => version);
    return selectVersion(context, finder, rules, requestsFor(node)[0]!, versions).catch((error: unknown) => ({
      error,
    }));
  };
  const choices = new Map<string, Choice>();
  const seen = new Set<string>();
  // A version that loses takes its dependencies with it, which may change other choices. So walk until nothing changes.
  for (let onlyUpwards = false; ;) {
    const graph = await walk(context, finder, request, choices, choose);
    let changed = false;
    for (const node of graph.filter(({ id }) => id !== undefined)) {
      const current = choices.get(node.id!)!;
      const choice = await choose(node);
      const isDownwards =
        current.version !== undefined &&
        choice.version !== undefined &&
        choice.version !== sortVersions([current.version, choice.version]).at(-1);
      if (onlyUpwards && (isDownwards || current.version === undefined)) continue;
      changed ||= choice.version !== current.version;
      choices.set(node.id!, choice);
      node.reason = 'reason' in choice ? choice.reason : undefined;
    }
    context.signal.throwIfAborted();
    if (!changed) return checked(graph);
    // Choices can chase each other for ever, as when a module's old version asks for its new one. Then the higher stays.
    const state = JSON.stringify([...choices].map(([id, { version }]) => [id, version]));
    onlyUpwards ||= seen.has(state);
    seen.add(state);
  }
}

/** Fetches the files of each module in a graph, all at once. */
export async function fetchFiles(
  context: FileContext,
  finder: ModuleFinder,
  graph: DependencyGraph,
): Promise<Map<GraphNode, ModuleFile[]>> {
  const fetchAll = async (node: GraphNode): Promise<[GraphNode, ModuleFile[]]> => {
    const { found } = node;
    if (!found || found.pom.relocation) return [node, []];
    const files = await settleAll(soundRequestsFor(node).map((request) => finder.file(context, found, request))).catch(
      (error: unknown) => fail(error, chainTo(graph, node)),
    );
    return [node, [...new Map(files.flatMap((file) => (file ? [[file.name, file] as const] : []))).values()]];
  };
  return new Map(await settleAll(graph.map(fetchAll)));
}

/** Builds the graph for the given choices, level by level. A module that is met for the first time gets a choice. */
async function walk(
  context: FileContext,
  finder: ModuleFinder,
  request: ResolveRequest,
  choices: Map<string, Choice>,
  choose: (node: GraphNode) => Promise<Choice>,
): Promise<DependencyGraph> {
  const root: GraphNode = { label: request.root.label, local: request.root, incoming: [], outgoing: [] };
  const nodes = new Map<string | LocalComponent, GraphNode>([[request.root, root]]);
  // As in Gradle, a node leaves out only what every way to it excludes.
  const inherited = new Map<GraphNode, Exclusions>([[root, []]]);
  const declared = new Map<GraphNode, readonly Dependency[]>([[root, request.root.dependencies]]);

  function follow(from: GraphNode, dependency: Dependency, next: Set<GraphNode>): void {
    const { target } = dependency;
    const above = inherited.get(from)!;
    if (
      !isLocal(target) &&
      (excludes(request.exclusions, target) || (!from.found?.pom.relocation && excludes(above, target)))
    ) {
      return;
    }
    const key = isLocal(target) ? target : idOf(target);
    const to = nodes.get(key) ?? {
      ...(isLocal(target) ? { label: target.label, local: target } : { label: idOf(target), id: idOf(target) }),
      incoming: [],
      outgoing: [],
    };
    nodes.set(key, to);
    if (!from.outgoing.some((edge) => edge.dependency === dependency)) {
      const edge = { from, to, dependency };
      from.outgoing.push(edge);
      to.incoming.push(edge);
      if (to.found?.pom.relocation) next.add(to);
    }
    const [before, here] = [inherited.get(to), [...above, ...dependency.exclusions]];
    if (before?.every((pattern) => excludes(here, pattern))) return;
    inherited.set(to, before ? intersect(before, here) : here);
    next.add(to);
  }

  async function open(node: GraphNode): Promise<void> {
    if (node.local) return void declared.set(node, node.local.dependencies);
    if (!declared.has(node)) {
      const choice = choices.get(node.id!) ?? (await choose(node));
      choices.set(node.id!, choice);
      try {
        if (choice.version === undefined) throw choice.error;
        node.label = `${node.id}:${choice.version}`;
        node.found = await finder.module(context, { ...requestsFor(node)[0]!, version: choice.version });
      } catch (error) {
        node.error = error;
      }
      declared.set(node, node.found && !node.found.pom.relocation ? dependenciesOf(node.found, request.usage) : []);
    }
    if (node.found?.pom.relocation) declared.set(node, forwarded(node, declared.get(node)!));
  }

  for (let level = [root]; level.length > 0;) {
    const next = new Set<GraphNode>();
    for (const node of level) for (const dependency of declared.get(node)!) follow(node, dependency, next);
    level = [...next];
    await Promise.all(level.map(open));
    context.signal.throwIfAborted();
  }
  return [...nodes.values()];
}

function dependenciesOf({ pom }: FoundModule, usage: ResolveRequest['usage']): Dependency[] {
  const needed = pom.dependencies.filter(
    ({ scope, optional }) =>
      optional.toLowerCase() !== 'true' && !SCOPES_LEFT_OUT.has(scope) && (scope !== 'runtime' || usage === 'runtime'),
  );
  return needed.map((dependency) => ({
    target: dependency,
    exclusions: dependency.exclusions,
    problem:
      dependency.problem ??
      (['', 'compile', 'runtime'].includes(dependency.scope)
        ? undefined
        : `the scope '${dependency.scope}' is not supported`),
  }));
}

/** A module that has moved depends on its new name, once for each kind of file that is asked of it. */
function forwarded(node: GraphNode, known: readonly Dependency[]): Dependency[] {
  const { module, pom } = node.found!;
  const moved = { ...pom.relocation!, version: pom.relocation!.version || module.version };
  const all = [
    ...known,
    ...soundRequestsFor(node).map(({ classifier, type }) => ({
      target: { ...moved, classifier, type },
      exclusions: [],
    })),
  ];
  const kinds = all.map(({ target }) => JSON.stringify(target));
  return all.filter((_, index) => kinds.indexOf(kinds[index]!) === index);
}

function requestsFor(node: GraphNode): ModuleRequest[] {
  return node.incoming.map(({ dependency }) => dependency.target as ModuleRequest);
}

function soundRequestsFor(node: GraphNode): ModuleRequest[] {
  return node.incoming
    .filter(({ dependency }) => !dependency.problem)
    .map(({ dependency }) => dependency.target as ModuleRequest);
}

async function constraintsOf(
  context: FileContext,
  finder: ModuleFinder,
  { platforms, root }: ResolveRequest,
): Promise<Map<string, string[]>> {
  const constraints = new Map<string, string[]>();
  const read = (platform: ModuleVersion): Promise<FoundModule> =>
    finder
      .module(context, platform)
      .catch((error: unknown) => fail(error, [root.label, `platform ${labelOf(platform)}`]));
  const add = (module: ModuleName, version: string): unknown =>
    constraints.set(idOf(module), [...(constraints.get(idOf(module)) ?? []), version]);
  for (const { pom } of await settleAll(platforms.map(read))) {
    for (const entry of pom.managed.values()) if (!entry.problem) add(entry, entry.version);
  }
  return constraints;
}

function checked(graph: DependencyGraph): DependencyGraph {
  for (const node of graph) {
    const unsound = node.incoming.find((edge) => edge.dependency.problem && !isReplaced(edge));
    if (unsound) {
      const message = `Cannot follow the dependency of ${unsound.from.label} on ${node.id}: ${unsound.dependency.problem}. ${remedyFor(unsound.dependency.target as ModuleRequest)}`;
      fail(new SlipwayError('INVALID_METADATA', message), chainTo(graph, unsound.from));
    }
    if (node.error !== undefined) fail(node.error, chainTo(graph, node));
    let chain: readonly string[] = [];
    for (let step: GraphNode | undefined = node; step?.found?.pom.relocation; step = step.outgoing[0]?.to) {
      chain = extendChain('relocations', chain, step.label);
    }
  }
  return graph;
}

/**
 * A dependency that cannot be read for certain does no harm if a sound one brings the same file.
 * Where the classifier is what is unknown, as with JavaFX, only the user can say which file that is.
 */
function isReplaced({ to, dependency }: GraphEdge): boolean {
  const wanted = (dependency.target as ModuleRequest).classifier;
  return to.incoming.some(({ from, dependency: { target, problem } }) => {
    const { classifier } = target as ModuleRequest;
    return !problem && (isUnfilled(wanted) ? from.local !== undefined && classifier !== '' : classifier === wanted);
  });
}

function remedyFor(request: ModuleRequest): string {
  const id = idOf(request);
  if (isUnfilled(id)) return `Exclude '${id}', spelt just so, and declare the module that you need in its place.`;
  if (request.classifier === '') return 'Exclude it, or declare it yourself.';
  const version = request.version === '' || isUnfilled(request.version) ? '<version>' : request.version;
  return `Exclude it, or declare it yourself, as '${id}:${version}:${isUnfilled(request.classifier) ? '<classifier>' : request.classifier}'.`;
}

function fail(error: unknown, chain: readonly string[]): never {
  if (
    !(error instanceof SlipwayError) ||
    !['MODULE_NOT_FOUND', 'INVALID_METADATA', 'CHECKSUM_MISMATCH', 'REQUEST_FAILED'].includes(error.code)
  ) {
    throw error;
  }
  throw new SlipwayError(error.code, `${error.message}\n  Needed by: ${chain.join(' -> ')}`, { cause: error.cause });
}
