import type { BuildResult, TaskOutcome } from '../results/result.js';

const WORDS: Readonly<Record<TaskOutcome, string>> = {
  EXECUTED: 'executed',
  'FROM-CACHE': 'from cache',
  'UP-TO-DATE': 'up to date',
  'NO-SOURCE': 'without source',
  SKIPPED: 'skipped',
  FAILED: 'failed',
};

export function verdictOf({ success, cancelled, durationMs }: BuildResult): string {
  const seconds = Math.round(durationMs / 1000);
  const time =
    durationMs < 1000
      ? `${Math.round(durationMs)} ms`
      : seconds < 60
        ? `${(durationMs / 1000).toFixed(1)} s`
        : `${Math.floor(seconds / 60)} min ${seconds % 60} s`;
  return `BUILD ${success ? 'SUCCESSFUL' : cancelled ? 'CANCELLED' : 'FAILED'} in ${time}`;
}

export function countsOf({ tasks, notReached }: BuildResult): string {
  const counts = Object.entries(WORDS).map(
    ([outcome, word]) => [tasks.filter((task) => task.outcome === outcome).length, word] as const,
  );
  const parts = [...counts, [notReached.length, 'not reached'] as const]
    .filter(([count]) => count > 0)
    .map(([count, word]) => `${count} ${word}`);
  const total = tasks.length + notReached.length;
  return `${total} ${total === 1 ? 'task' : 'tasks'}${parts.length > 0 ? ': ' : ''}${parts.join(', ')}`;
}
