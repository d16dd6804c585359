// The order of a classpath. A jar comes before those that it depends on, so that its classes and resources win.
import type { DependencyGraph, GraphEdge, GraphNode } from './graph.js';

/** Breadth first, as in Gradle, with each node's dependents moved before it. */
export function inClasspathOrder(graph: DependencyGraph): GraphNode[] {
  const closingCycles = edgesThatCloseCycles(graph[0]!);
  const ordered = new Set<GraphNode>();

  function place(node: GraphNode): void {
    if (ordered.has(node)) return;
    for (const edge of node.incoming) {
      if (!closingCycles.has(edge)) place(edge.from);
    }
    ordered.add(node);
  }

  graph.forEach(place);
  return [...ordered];
}

/** Without these, the module of a cycle that is reached first comes first. */
function edgesThatCloseCycles(root: GraphNode): Set<GraphEdge> {
  const closing = new Set<GraphEdge>();
  const seen = new Set([root]);
  const way = [{ node: root, edges: root.outgoing.values() }];
  const isOnWay = new Set([root]);

  for (let step = way.at(-1); step; step = way.at(-1)) {
    const edge = step.edges.next().value;
    if (!edge) {
      isOnWay.delete(way.pop()!.node);
    } else if (isOnWay.has(edge.to)) {
      closing.add(edge);
    } else if (!seen.has(edge.to)) {
      seen.add(edge.to);
      isOnWay.add(edge.to);
      way.push({ node: edge.to, edges: edge.to.outgoing.values() });
    }
  }
  return closing;
}
