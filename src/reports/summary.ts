// The two lines that end the report of a run.
import type { BuildResult, TaskOutcome, TaskResult } from '../results/result.js';

type Ending = TaskOutcome | 'CANCELLED';

const WORDS: Readonly<Record<Ending, string>> = {
  EXECUTED: 'executed',
  'FROM-CACHE': 'from cache',
  'UP-TO-DATE': 'up to date',
  'NO-SOURCE': 'without source',
  SKIPPED: 'skipped',
  FAILED: 'failed',
  CANCELLED: 'cancelled',
};

export function endingOf({ outcome, wasAborted }: TaskResult): Ending {
  return wasAborted ? 'CANCELLED' : outcome;
}

/** Such as `BUILD SUCCESSFUL in 1.5 s`. */
export function verdictOf(result: BuildResult): string {
  return `BUILD ${wordFor(result)} in ${durationOf(result)}`;
}

/** Such as `3 tasks: 1 executed, 2 up to date`. */
export function countsOf({ tasks, notReached }: BuildResult): string {
  const parts: string[] = [];
  for (const [ending, word] of Object.entries(WORDS)) {
    const count = tasks.filter((task) => endingOf(task) === ending).length;
    if (count > 0) parts.push(`${count} ${word}`);
  }
  if (notReached.length > 0) parts.push(`${notReached.length} not reached`);

  const total = tasks.length + notReached.length;
  if (total === 0) return '0 tasks';
  return `${total} ${total === 1 ? 'task' : 'tasks'}: ${parts.join(', ')}`;
}

function wordFor({ success, cancelled }: BuildResult): string {
  if (success) return 'SUCCESSFUL';
  return cancelled ? 'CANCELLED' : 'FAILED';
}

function durationOf({ durationMs }: BuildResult): string {
  if (durationMs < 1000) return `${Math.round(durationMs)} ms`;
  const seconds = Math.round(durationMs / 1000);
  if (seconds < 60) return `${(durationMs / 1000).toFixed(1)} s`;
  return `${Math.floor(seconds / 60)} min ${seconds % 60} s`;
}
