import { SlipwayError } from './slipway-error.js';

/** Throw it from an action to end that action without failing. The task goes on with its next action. */
export class StopActionError extends SlipwayError {
  /** The name of the class. */
  override name = 'StopActionError';

  /** Creates the error; the message is logged at `info`. */
  constructor(message = 'The action stopped early.') {
    super('STOP_ACTION', message);
  }
}

/** Throw it from an action to end the task without failing. The run goes on with the next task. */
export class StopExecutionError extends SlipwayError {
  /** The name of the class. */
  override name = 'StopExecutionError';

  /** Creates the error; the message is logged at `info`. */
  constructor(message = 'The task stopped early.') {
    super('STOP_EXECUTION', message);
  }
}
