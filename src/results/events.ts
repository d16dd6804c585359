import type { LogLevel } from '../files/file-context.js';
import type { Task } from '../tasks/task.js';
import type { BuildResult, TaskResult } from './result.js';

/** Something that happened in a run. Later releases may add types, so ignore those that you do not know. */
export type BuildEvent =
  | {
      /** The run begins. */
      readonly type: 'run-started';
      /** The planned tasks, in order. */
      readonly tasks: readonly Task[];
    }
  | {
      /** A task's turn has come. It may yet be skipped. */
      readonly type: 'task-started';
      /** The task. */
      readonly task: Task;
    }
  | {
      /** A task logged a message. */
      readonly type: 'log';
      /** The task. */
      readonly task: Task;
      /** How much the message matters. */
      readonly level: LogLevel;
      /** The text, which may hold several lines. */
      readonly message: string;
    }
  | {
      /** A task reported how far it has come. */
      readonly type: 'progress';
      /** The task. */
      readonly task: Task;
      /** What it is doing. */
      readonly message: string;
      /** How much is done, in a unit of the task's choice. */
      readonly done?: number;
      /** How much there is to do, in the same unit. */
      readonly total?: number;
    }
  | {
      /** A task has ended. */
      readonly type: 'task-finished';
      /** The task. */
      readonly task: Task;
      /** How it ended. */
      readonly result: TaskResult;
    }
  | {
      /** The run has ended. No event follows. */
      readonly type: 'run-finished';
      /** All that happened. */
      readonly result: BuildResult;
    };
