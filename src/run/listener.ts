import { isThenable } from '../checks/values.js';
import type { BuildEvent } from '../results/events.js';
import { failureOf, type BuildFailure } from '../results/result.js';

/**
 * Wraps the user's `onEvent`, so that its failure is the run's and not that of whatever sent the event.
 * Only the first is reported: a broken listener tends to throw at every event, which would bury the other failures.
 */
export function guardedListener(
  onEvent: (event: BuildEvent) => unknown,
  onFailure: (failure: BuildFailure) => void,
): (event: BuildEvent) => void {
  let hasFailed = false;

  function report(event: BuildEvent, thrown: unknown): void {
    if (!hasFailed) onFailure(failureOf(`The onEvent listener failed on '${event.type}'`, thrown));
    hasFailed = true;
  }

  return (event) => {
    try {
      const returned = onEvent(event);
      if (isThenable(returned)) returned.then(undefined, (thrown) => report(event, thrown));
    } catch (thrown) {
      report(event, thrown);
    }
  };
}
