import type { LogLevel } from '../files/file-context.js';
import type { Task } from '../tasks/task.js';
import type { BuildResult, TaskResult } from './result.js';

/** A service has the terminal for so long that it must share it. @internal */
export type TerminalUse = 'taken' | 'shared' | 'released';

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
      /** A task logged a message. A service goes on to do so after its task has ended. */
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
      /** Set when a program is given the terminal, and when it has ended. @internal */
      readonly terminal?: TerminalUse;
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
      /** The run has ended. No event follows, but for those of the services that a watch keeps up. */
      readonly type: 'run-finished';
      /** All that happened. */
      readonly result: BuildResult;
    };
