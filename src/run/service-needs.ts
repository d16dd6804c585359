// Who needs which service, as the plan tells it.
import { addIfNew, closeOver, type PlanNode } from '../plan/plan-node.js';
import { stateOf } from '../tasks/task-state.js';

export function isService({ task }: PlanNode): boolean {
  return stateOf(task).isService;
}

/** The services among some tasks, and those that they bring in through services and tasks without actions. */
export function servicesBehind(nodes: readonly PlanNode[]): Set<PlanNode> {
  const passed = new Set<PlanNode>();
  closeOver(nodes, (node) => handsOn(node) && addIfNew(passed, node));
  return new Set([...passed].filter(isService));
}

/** Whether a task that is yet to run, or runs now, counts on the service. */
export function uses(node: PlanNode, service: PlanNode): boolean {
  return stateOf(node.task).actions.length > 0 && servicesBehind(node.dependsOn).has(service);
}

/** A resource that the service holds and the task needs. A task may share it with a service that it uses. */
export function contestedResource(node: PlanNode, service: PlanNode): string | undefined {
  const held = stateOf(service.task).resources;
  const shared = node === service ? undefined : stateOf(node.task).resources?.find((name) => held?.includes(name));
  return shared !== undefined && !uses(node, service) ? shared : undefined;
}

function handsOn(node: PlanNode): boolean {
  return isService(node) || stateOf(node.task).actions.length === 0;
}
