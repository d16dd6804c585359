import { readFileSync } from 'node:fs';
import { Exec, type Project, type Task } from 'slipway';
import { runTask } from '../../support/file-tasks.js';

export const AWKWARD = ['a b', '$HOME', '*', '"q\'', '', 'back\\slash\\', ';echo x', 'é😀', 'line\nend', '@file', '#c'];

export function node(project: Project, script: string, settings: Partial<Exec> = {}) {
  return Object.assign(project.tasks.create('run', Exec), { executable: process.execPath }, settings, {
    args: ['-e', script, '--', ...(settings.args ?? [])],
  });
}

export async function logOf(project: Project, task: Task) {
  const lines: string[] = [];
  await runTask(project, task, {
    onEvent: (event) => {
      if (event.type === 'log') lines.push(`${event.level} ${event.message}`);
    },
  });
  return lines;
}

export function isRunning(pid: number) {
  try {
    return !/\) Z /.test(readFileSync(`/proc/${pid}/stat`, 'latin1'));
  } catch {
    return false;
  }
}
