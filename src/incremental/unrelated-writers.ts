// Warns when a task reads what another writes, and nothing says which comes first.
import { displayPath, isWithin } from '../files/paths.js';
import type { InputGroup } from './fingerprints/input-listing.js';
import { closeOver, predecessorsOf, type PlanNode } from '../plan/plan-node.js';
import type { Writer } from './outputs/planned-outputs.js';
import type { TaskRun } from '../steps/task-run.js';

export function warnOfUnrelatedWriters({ node, scope, site, context }: TaskRun, groups: readonly InputGroup[]): void {
  const writers = new Map<PlanNode, string>();
  // A task that copies into the project's folder is not taken to write all of it.
  const counts = ({ node: other, output }: Writer): boolean =>
    other !== node && !(output.members && isWithin(output.path, site.dir));
  for (const { roots, files } of groups) {
    for (const { path, patterns } of roots) {
      for (const writer of scope.outputs.holding(path)) if (counts(writer)) writers.set(writer.node, path);
      for (const writer of scope.outputs.below(path)) {
        if (counts(writer) && (!patterns || files.some(({ file }) => isWithin(writer.output.path, file)))) {
          writers.set(writer.node, writer.output.path);
        }
      }
    }
  }
  for (const dependency of node.dependsOn) writers.delete(dependency);
  for (const [writer, path] of writers) {
    if (writer.index < node.index ? follows(node, writer) : follows(writer, node)) continue;
    const [reader, other] = [node.task.path, writer.task.path];
    context.logger.warn(
      `Task '${reader}' reads '${displayPath(site.workspace.dir, path)}', an output of task '${other}', but has no relation to it. Use '${other}' as the input, or add dependsOn or mustRunAfter.`,
    );
  }
}

function follows(later: PlanNode, earlier: PlanNode): boolean {
  const seen = new Set<PlanNode>();
  const enter = (node: PlanNode): boolean =>
    node.index >= earlier.index && !seen.has(earlier) && !seen.has(node) && Boolean(seen.add(node));
  closeOver([later], enter, (node) => [...predecessorsOf(node), ...node.shouldRunAfter]);
  return seen.has(earlier);
}
