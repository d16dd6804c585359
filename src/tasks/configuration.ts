import { dropPromise } from '../checks/values.js';
import { SlipwayError } from '../errors/slipway-error.js';

/** Calls a user's configuration. An async one is refused: what it did after an `await` would miss the plan. */
export function configureWith<T, R>(configure: (target: T) => R, target: T, what: string): R {
  const returned = configure(target);
  if (!dropPromise(returned)) return returned;
  throw new SlipwayError(
    'INVALID_SETTING',
    `The configuration of ${what} returned a promise, but configuration is synchronous. ` +
      'Await before you configure, or do the work in an action.',
  );
}
