// Warns when a task reads what another writes, and nothing says which comes first.
import { show } from '../errors/describe.js';
import { ancestorsOf, displayPath, isWithin } from '../files/paths.js';
import { closeOver, predecessorsOf, type PlanNode } from '../plan/plan-node.js';
import type { InputGroup } from './fingerprints/input-listing.js';
import type { Writer } from './outputs/planned-outputs.js';
import type { Turn } from './turn.js';

export function warnOfUnrelatedWriters(turn: Turn, found: ReadonlyMap<PlanNode, string>): void {
  const { node, task, workspace, context } = turn;
  const writers = new Map(found);
  for (const dependency of node.dependsOn) writers.delete(dependency);

  for (const [writer, path] of writers) {
    const areRelated = writer.index < node.index ? follows(node, writer) : follows(writer, node);
    if (areRelated) continue;
    const other = writer.task.path;
    context.logger.warn(
      `Task '${task.path}' reads ${show(displayPath(workspace.dir, path))}, an output of task '${other}', ` +
        `but has no relation to it. Use '${other}' as the input, or add dependsOn or mustRunAfter.`,
    );
  }
}

/** The other tasks that write to this one's inputs, each with a path at which they meet. */
export function writersOfInputs({ node, scope, context }: Turn, groups: readonly InputGroup[]): Map<PlanNode, string> {
  // A task that copies into the project's folder is not taken to write all of it.
  const counts = ({ node: other, output }: Writer): boolean =>
    other !== node && !(output.isShared && isWithin(output.path, context.dir));

  const writers = new Map<PlanNode, string>();
  for (const { roots, files } of groups) {
    let reached: Set<string> | undefined;
    const holdsInput = (path: string): boolean => {
      reached ??= new Set(files.flatMap(({ file }) => [file, ...ancestorsOf(file)]));
      return reached.has(path);
    };
    for (const { path, patterns } of roots) {
      for (const writer of scope.outputs.holding(path)) {
        if (counts(writer)) writers.set(writer.node, path);
      }
      for (const writer of scope.outputs.below(path)) {
        const isSelected = !patterns || holdsInput(writer.output.path);
        if (isSelected && counts(writer)) writers.set(writer.node, writer.output.path);
      }
    }
  }
  return writers;
}

/** Whether some chain of relations puts `later` after `earlier`. */
export function follows(later: PlanNode, earlier: PlanNode): boolean {
  const seen = new Set<PlanNode>();
  function enter(node: PlanNode): boolean {
    if (node.index < earlier.index || seen.has(earlier) || seen.has(node)) return false;
    seen.add(node);
    return true;
  }
  closeOver([later], enter, (node) => [...predecessorsOf(node), ...node.shouldRunAfter]);
  return seen.has(earlier);
}
