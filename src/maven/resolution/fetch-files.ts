// Fetches the files of the modules in a graph, all at once.
import type { FileContext } from '../../files/file-context.js';
import { isMainJar } from '../coordinates.js';
import { settleAll } from '../memo.js';
import { chainTo, isRelocated, soundRequestsFor, type DependencyGraph, type GraphNode } from './graph.js';
import type { ModuleFile, ModuleFinder } from './module-finder.js';
import { withNeededBy } from './needed-by.js';

export async function fetchFiles(
  context: FileContext,
  finder: ModuleFinder,
  graph: DependencyGraph,
): Promise<Map<GraphNode, ModuleFile[]>> {
  async function fetchEntry(node: GraphNode): Promise<[GraphNode, ModuleFile[]]> {
    try {
      return [node, await filesOf(context, finder, node)];
    } catch (error) {
      throw withNeededBy(error, chainTo(graph, node));
    }
  }
  return new Map(await settleAll(graph.map(fetchEntry)));
}

/** Each file comes once, however many ask for it. */
async function filesOf(context: FileContext, finder: ModuleFinder, node: GraphNode): Promise<ModuleFile[]> {
  const { found } = node;
  if (!found || isRelocated(node)) return [];
  const listed = node.content?.files;
  const fetches = soundRequestsFor(node).flatMap((request) =>
    listed && isMainJar(request)
      ? listed.map((path) => finder.fileAt(context, found, path))
      : [finder.file(context, found, request)],
  );
  const files = await settleAll(fetches);
  const byName = new Map<string, ModuleFile>();
  for (const file of files) {
    if (file) byName.set(file.name, file);
  }
  return [...byName.values()];
}
