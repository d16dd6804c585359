import { guardSettings } from '../../checks/settings-guard.js';
import type {
  JavaAppStartScriptGenerationDetails,
  NodeAppStartScriptGenerationDetails,
} from '../../scripts/details.js';
import { ApplicationDistributionSpec } from '../jvm/application-spec.js';
import { NodeApplicationDistributionSpec } from '../node/node-application-spec.js';
import { StartScriptsTask } from '../program/start-scripts-task.js';

/**
 * Writes the start scripts of a JVM application.
 *
 * @example
 * ```ts
 * project.tasks.named('startScripts', CreateStartScripts).configure((task) => {
 *   task.unixStartScriptGenerator.addLines('beforeLaunch', 'ulimit -n 4096');
 * });
 * ```
 */
export class CreateStartScripts extends StartScriptsTask<JavaAppStartScriptGenerationDetails> {
  /** The application whose scripts to write: a plugin's own for the task that it adds, else a new one to fill in. */
  application = new ApplicationDistributionSpec();

  /** Creates the task, with its inputs and outputs declared. */
  constructor(name: string) {
    super(name);
    guardSettings(this, CreateStartScripts, {}, arguments.length);
  }
}

/** Writes the start scripts of a Node program. */
export class CreateNodeStartScripts extends StartScriptsTask<NodeAppStartScriptGenerationDetails> {
  /** The program whose scripts to write: a plugin's own for the task that it adds, else a new one to fill in. */
  application = new NodeApplicationDistributionSpec();

  /** Creates the task, with its inputs and outputs declared. */
  constructor(name: string) {
    super(name);
    guardSettings(this, CreateNodeStartScripts, {}, arguments.length);
  }
}
