import { Exec } from '../../builtins/processes/exec.js';
import { JavaExec } from '../../builtins/processes/java-exec.js';
import type { CommandLine } from '../../builtins/processes/process-task.js';
import { FileCollection } from '../../files/file-collection.js';
import type { Project } from '../../project/project.js';
import { javaLaunch } from '../../scripts/java-launch.js';
import { NODE, nodeLaunch } from '../../scripts/node-launch.js';
import type { TaskContext } from '../../tasks/task-context.js';
import { ApplicationDistributionSpec } from '../jvm/application-spec.js';
import { distributionPlugin } from './distributions.js';
import { prepareRun } from './installed-launch.js';
import { NodeApplicationDistributionSpec } from '../node/node-application-spec.js';

/**
 * Packages a JVM application. It adds `startScripts`, `installDist`, `distZip`, `distTar`, the tasks of {@link basePlugin},
 * and `run`: a {@link JavaExec} that starts the installed application with its options and classpath.
 *
 * @example
 * ```ts
 * const app = project.apply(applicationPlugin);
 * app.mainClass = 'com.example.Main';
 * app.classpath.from('libs/app.jar', 'libs/guava.jar');
 * await project.run(['installDist', 'distZip']);
 * ```
 */
export function applicationPlugin(project: Project): ApplicationDistributionSpec {
  const app = project.apply(distributionPlugin).add('main', new ApplicationDistributionSpec());
  project.tasks.register('run', JavaExec, (run) => {
    const launch = prepareRun(project, run, app, javaLaunch);
    const path = (key: 'executableJar' | 'runtimeDir') => (context: object) =>
      launch(context).then(({ details, inHome }) => details[key] && inHome(details[key]));
    for (const key of ['classpath', 'modulePath'] as const) {
      run[key].from(
        FileCollection.deferred((context) =>
          launch(context).then(({ details, inHome }) => details[key]?.map(inHome) ?? []),
        ),
      );
    }
    run.jvmArgs = [async (context) => (await launch(context)).options];
    run.mainClass = async (context) => (await launch(context)).details.mainClassName || undefined;
    run.mainModule = async (context) => (await launch(context)).details.mainModule;
    run.executableJar = path('executableJar');
    run.javaHome = path('runtimeDir');
  });
  return app;
}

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
  const app = project.apply(distributionPlugin).add('main', new NodeApplicationDistributionSpec());
  project.tasks.register('run', RunNode, (run) => {
    const launch = prepareRun(project, run, app, nodeLaunch);
    run.executable = async (context) => {
      const {
        details: { runtimeDir },
        inHome,
      } = await launch(context);
      const { execPath, platform } = context.environment;
      return runtimeDir === undefined
        ? execPath
        : inHome(`${runtimeDir}/${platform === 'win32' ? NODE.windowsPath : NODE.unixPath}`);
    };
    run.nodeArgs = (context) =>
      launch(context).then(({ details, options, inHome }) => [...options, inHome(details.entryFile)]);
  });
  return app;
}

/** Keeps what `node` itself is told out of `args`, which belong to the user. */
class RunNode extends Exec {
  nodeArgs: ((context: TaskContext) => Promise<string[]>) | undefined;

  protected override async commandFor(context: TaskContext, args: string[]): Promise<CommandLine> {
    return super.commandFor(context, [...((await this.nodeArgs?.(context)) ?? []), ...args]);
  }
}
