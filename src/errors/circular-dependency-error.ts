import { SlipwayError } from './slipway-error.js';

/** Tasks wait for each other in a circle. The message shows each step with the kind of its edge. */
export class CircularDependencyError extends SlipwayError {
  /** The name of the class. */
  override name = 'CircularDependencyError';

  /** The paths of the tasks in the circle. Each waits for the next, and the last for the first. */
  readonly cycle: readonly string[];

  /** @internal */
  constructor(steps: readonly { path: string; kind: string }[]) {
    const after = (index: number): string => steps[(index + 1) % steps.length]!.path;
    const lines = steps.map(({ path, kind }, index) => `  ${path} ${kind} ${after(index)}`);
    super('CIRCULAR_DEPENDENCY', `Circular dependency between tasks:\n${shortened(lines).join('\n')}`);
    this.cycle = steps.map((step) => step.path);
  }
}

const LINES_AT_EACH_END = 30;

function shortened(lines: readonly string[]): readonly string[] {
  const leftOut = lines.length - 2 * LINES_AT_EACH_END;
  if (leftOut <= 0) return lines;
  return [...lines.slice(0, LINES_AT_EACH_END), `  … ${leftOut} more …`, ...lines.slice(-LINES_AT_EACH_END)];
}
