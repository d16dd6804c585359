import { SlipwayError } from './slipway-error.js';

/** Tasks wait for each other in a circle. The message shows each step with the kind of its edge. */
export class CircularDependencyError extends SlipwayError {
  /** The name of the class. */
  override name = 'CircularDependencyError';

  /** The paths of the tasks in the circle. Each waits for the next, and the last for the first. */
  readonly cycle: readonly string[];

  /** @internal */
  constructor(steps: readonly { path: string; kind: string }[]) {
    const lines = steps.map(({ path, kind }, index) => `  ${path} ${kind} ${steps[(index + 1) % steps.length]!.path}`);
    const shown =
      lines.length > 60 ? [...lines.slice(0, 30), `  … ${lines.length - 60} more …`, ...lines.slice(-30)] : lines;
    super('CIRCULAR_DEPENDENCY', `Circular dependency between tasks:\n${shown.join('\n')}`);
    this.cycle = steps.map((step) => step.path);
  }
}
