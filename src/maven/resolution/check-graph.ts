// Refuses a finished graph that still holds something which could not be read.
import { SlipwayError } from '../../errors/slipway-error.js';
import { idOf, type ModuleRequest } from '../coordinates.js';
import { extendChain } from '../pom/chain.js';
import { isUnfilled } from '../pom/interpolation.js';
import { chainTo, isRelocated, requestOf, type DependencyGraph, type GraphEdge, type GraphNode } from './graph.js';
import { withNeededBy } from './needed-by.js';

export function checkGraph(graph: DependencyGraph): void {
  for (const node of graph.filter(({ local }) => !local)) {
    const unsound = node.incoming.find((edge) => edge.dependency.problem && !isReplaced(edge));
    if (unsound) throw withNeededBy(cannotFollow(unsound), chainTo(graph, unsound.from));
    if (node.error !== undefined) throw withNeededBy(node.error, chainTo(graph, node));
    checkRelocationsEnd(node);
  }
}

/** A dependency that cannot be read for certain does no harm if a sound one brings the same file. */
function isReplaced(edge: GraphEdge): boolean {
  const { classifier } = requestOf(edge);
  const soundEdges = edge.to.incoming.filter(({ dependency }) => !dependency.problem);
  if (!isUnfilled(classifier)) return soundEdges.some((other) => requestOf(other).classifier === classifier);
  // Where the classifier is what is unknown, as with JavaFX, only the user can say which file that is.
  return soundEdges.some((other) => other.from.local !== undefined && requestOf(other).classifier !== '');
}

function cannotFollow(edge: GraphEdge): SlipwayError {
  const { from, to, dependency } = edge;
  const cause = `Cannot follow the dependency of ${from.label} on ${to.id}: ${dependency.problem}.`;
  return new SlipwayError('INVALID_METADATA', `${cause} ${remedyFor(requestOf(edge))}`);
}

function remedyFor(request: ModuleRequest): string {
  const id = idOf(request);
  if (isUnfilled(id)) return `Exclude '${id}', spelt just so, and declare the module that you need in its place.`;
  if (request.classifier === '') return 'Exclude it, or declare it yourself.';
  const version = request.version === '' || isUnfilled(request.version) ? '<version>' : request.version;
  const classifier = isUnfilled(request.classifier) ? '<classifier>' : request.classifier;
  return `Exclude it, or declare it yourself, as '${id}:${version}:${classifier}'.`;
}

function checkRelocationsEnd(start: GraphNode): void {
  let chain: readonly string[] = [];
  let node: GraphNode | undefined = start;
  while (node && isRelocated(node)) {
    chain = extendChain('relocations', chain, node.label);
    node = node.outgoing[0]?.to;
  }
}
