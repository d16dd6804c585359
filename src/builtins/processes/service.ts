import { isRegExp } from 'node:util/types';
import { unlessAborted } from '../../adapters/abort.js';
import { guardSettings, type SettingRules } from '../../checks/settings-guard.js';
import { invalidSetting } from '../../checks/values.js';
import { taskRunOf, type TaskRun } from '../../steps/task-run.js';
import type { TaskContext } from '../../tasks/task-context.js';
import { settingOf } from '../../tasks/task-settings.js';
import { stateOf } from '../../tasks/task-state.js';
import { Exec } from './exec.js';
import type { OutputListener } from './process-output.js';
import { Readiness } from './readiness.js';
import { runProcess, type ProcessOptions } from './run-process.js';

const DEFAULT_TIMEOUT_MS = 60_000;

const RULES: SettingRules<Service> = {
  guesses: {
    ready: 'readyWhen',
    readyPattern: 'readyWhen',
    lineMatches: 'readyWhen',
    waitFor: 'readyWhen',
    readyTimeoutMs: 'timeoutMs',
  },
};

/**
 * Starts a program that stays up, such as a server. The task ends once the program is ready, which it must be within
 * `timeoutMs` of one minute. The program is stopped when the run ends. A run that asks for the service itself lasts
 * until it is cancelled. A watch keeps the program up, and starts it again when its inputs or dependencies change.
 *
 * @example
 * ```ts
 * project.tasks.register('serve', Service, (service) => {
 *   service.executable = 'node';
 *   service.args = ['build/server.js'];
 *   service.readyWhen = /listening/;
 * });
 * ```
 */
export class Service extends Exec {
  /**
   * A pattern for a line of the program's output, or a test that is asked every 100 ms until it gives true. A test that
   * throws is asked again. Without either, the program is ready once it has started.
   */
  readyWhen: RegExp | ((context: TaskContext) => boolean | Promise<boolean>) | undefined;

  /** Creates the task, with its settings declared as inputs. */
  constructor(name: string) {
    super(name);
    stateOf(this).isService = true;
    this.timeoutMs = DEFAULT_TIMEOUT_MS;
    this.outputs.upToDateWhen(() => false, 'The service is not up.').doNotCacheIf(() => true, 'it is a service.');
    guardSettings(this, Service, RULES, arguments.length);
  }

  /** Starts the program, and waits until it is ready. */
  protected override async action(context: TaskContext): Promise<void> {
    const run = taskRunOf(context)!;
    const readiness = new Readiness(this.#checkedTest());
    const options = await this.processOptionsFor(context);

    // It ends the asking of a test, however the wait ends.
    const waiting = new AbortController();
    const startAndWait = (): Promise<void> =>
      Promise.race([
        run.scope.services.start(this, (signal) => this.#live(run, signal, options, readiness)),
        readiness.wait({ ...context, signal: waiting.signal }),
      ]);
    await unlessAborted(startAndWait, context.signal).finally(() => waiting.abort());
  }

  async #live(run: TaskRun, signal: AbortSignal, options: ProcessOptions, readiness: Readiness): Promise<void> {
    const onOutput = options.onOutput ?? this.#loggingPastTheTask(run);
    const serving: Partial<ProcessOptions> = {
      endsLeftovers: true,
      onOutput(line, stream) {
        readiness.hear(line);
        return onOutput(line, stream);
      },
      onChunk: (_chunk, _stream, unfinishedLine) => readiness.hear(unfinishedLine),
      onStart(lastOutput) {
        run.timeoutDetail = () => (readiness.isReady ? '' : ` ${readiness.lack}${lastOutput()}`);
      },
      whyNoEnd() {
        if (!readiness.isReady) return 'before it was ready';
        return options.ignoreExitValue ? undefined : 'although it was to stay up';
      },
    };
    const exitCode = await runProcess({ ...run.context, signal }, { ...options, ...serving });
    await this.onExit?.(exitCode);
  }

  /** The task's own logger falls silent when the task ends. */
  #loggingPastTheTask({ scope: { services } }: TaskRun): OutputListener {
    return (message, stream) =>
      services.emit?.({ type: 'log', task: this, level: stream === 'stdout' ? 'quiet' : 'error', message });
  }

  #checkedTest(): Service['readyWhen'] {
    const { readyWhen } = this;
    const setting = settingOf(this, 'readyWhen');
    if (readyWhen === undefined || typeof readyWhen === 'function') return readyWhen;
    if (!isRegExp(readyWhen)) throw invalidSetting(setting, 'a RegExp or a function', readyWhen);
    if (!this.inheritStdio) return readyWhen;
    throw invalidSetting(setting, 'a function while inheritStdio keeps the output from being read', String(readyWhen));
  }
}
