import { invalidSetting } from '../../checks/values.js';
import type { Clock } from '../clock.js';
import { checkTimerCallback, nodeClock } from '../node/clock.js';

/**
 * A clock that stands still until it is advanced. So that no test hangs, a timer that has waited its whole length
 * in real time advances the clock to its end.
 */
export interface MemoryClock extends Clock {
  /** Moves time on, and fires the timers that fall due, in order. */
  advance(ms: number): void;
}

interface Timer {
  readonly due: number;
  fire(): void;
}

export function memoryClock(): MemoryClock {
  const real = nodeClock();
  const timers = new Set<Timer>();
  let now = Date.UTC(2020, 0, 1);

  function earliestTimer(): Timer | undefined {
    return [...timers].sort((a, b) => a.due - b.due)[0];
  }

  function advanceTo(end: number): void {
    for (let next = earliestTimer(); next && next.due <= end; next = earliestTimer()) {
      now = Math.max(now, next.due);
      next.fire();
    }
    now = Math.max(now, end);
  }

  return {
    now: () => now,
    advance: (ms) => advanceTo(now + checkDuration('clock.advance', ms)),
    setTimer(ms, callback) {
      checkTimerCallback(callback);
      const timer: Timer = {
        due: now + checkDuration('clock.setTimer', ms),
        fire() {
          cancel();
          callback();
        },
      };
      const cancelReal = real.setTimer(ms, () => advanceTo(timer.due));
      function cancel(): void {
        timers.delete(timer);
        cancelReal();
      }
      timers.add(timer);
      return cancel;
    },
  };
}

/** Adding anything else to the time would spoil the clock for good. */
function checkDuration(owner: string, ms: number): number {
  if (typeof ms !== 'number' || Number.isNaN(ms)) {
    throw invalidSetting(`The time of ${owner}`, 'a number of milliseconds', ms);
  }
  return ms;
}
