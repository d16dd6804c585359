import { invalidSetting } from '../../checks/values.js';
import type { Clock } from '../clock.js';

/** Node fires a longer timer at once. */
const LONGEST_TIMER_MS = 2 ** 31 - 1;

export function nodeClock(): Clock {
  // The monotonic counter keeps durations right when the system's time is set.
  const origin = Date.now() - process.uptime() * 1000;
  return {
    now: () => origin + process.uptime() * 1000,
    setTimer(ms, callback) {
      checkTimerCallback(callback);
      let timer: NodeJS.Timeout;
      const wait = (left: number): void => {
        if (left > LONGEST_TIMER_MS) timer = setTimeout(wait, LONGEST_TIMER_MS, left - LONGEST_TIMER_MS);
        else timer = setTimeout(callback, left);
      };
      wait(ms);
      return () => clearTimeout(timer);
    },
  };
}

export function checkTimerCallback(callback: () => void): void {
  if (typeof callback !== 'function') throw invalidSetting('The callback of clock.setTimer', 'a function', callback);
}
