import { Exec } from '../../builtins/processes/exec.js';
import type { CommandLine } from '../../builtins/processes/command-line.js';
import { checkProject, type Project } from '../../project/project.js';
import type { NodeAppStartScriptGenerationDetails } from '../../scripts/details.js';
import { NODE, nodeLaunch } from '../../scripts/node-launch.js';
import type { TaskContext } from '../../tasks/task-context.js';
import { NodeApplicationDistributionSpec } from '../node/node-application-spec.js';
import { distributionPlugin } from './distributions.js';
import { prepareRun, type InstalledLaunch } from './installed-launch.js';

/**
 * Packages a Node program with its production dependencies. It adds the same tasks as {@link applicationPlugin};
 * `run` is an {@link Exec}, which uses the bundled `node` or else the one that runs the build.
 *
 * @example
 * ```ts
 * const app = project.apply(nodeApplicationPlugin);
 * app.entryFile = 'src/cli.js';
 * app.files.from('src', 'views');
 * await project.run(['distTar']);
 * ```
 */
export function nodeApplicationPlugin(project: Project): NodeApplicationDistributionSpec {
  checkProject('nodeApplicationPlugin', project);
  const app = project.apply(distributionPlugin).add('main', new NodeApplicationDistributionSpec());
  project.tasks.register('run', RunNode, (run) => configureRun(run, project, app));
  return app;
}

function configureRun(run: RunNode, project: Project, app: NodeApplicationDistributionSpec): void {
  const launchIn = prepareRun(project, run, app, nodeLaunch);
  run.executable = async (context) => {
    const { details, inHome } = await launchIn(context);
    const { execPath, platform } = context.environment;
    if (details.runtimeDir === undefined) return execPath;
    return inHome(`${details.runtimeDir}/${platform === 'win32' ? NODE.windowsPath : NODE.unixPath}`);
  };
  run.launchIn = launchIn;
}

/** Keeps what the application says out of `args` and `environment`, which belong to the user. */
class RunNode extends Exec {
  launchIn: ((context: object) => Promise<InstalledLaunch<NodeAppStartScriptGenerationDetails>>) | undefined;

  protected override async commandFor(context: TaskContext, args: string[]): Promise<CommandLine> {
    const { details, options, defaultArgs, defaultVariables, inHome } = await this.launchIn!(context);
    const command = await super.commandFor(context, [
      ...options,
      '--',
      inHome(details.entryFile),
      ...defaultArgs,
      ...args,
    ]);
    return { ...command, environment: defaultVariables };
  }
}
