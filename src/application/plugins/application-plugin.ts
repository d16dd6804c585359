import { basename, dirname, join } from 'node:path';
import { JavaExec } from '../../builtins/processes/java-exec.js';
import type { CommandLine } from '../../builtins/processes/command-line.js';
import { FileCollection } from '../../files/file-collection.js';
import type { FileContext } from '../../files/file-context.js';
import { compareText } from '../../files/paths.js';
import { checkProject, type Project } from '../../project/project.js';
import { javaLaunch } from '../../scripts/java-launch.js';
import type { TaskContext } from '../../tasks/task-context.js';
import { ApplicationDistributionSpec } from '../jvm/application-spec.js';
import { distributionPlugin } from './distributions.js';
import { prepareRun, type InstalledLaunch } from './installed-launch.js';

/**
 * Packages a JVM application. It adds `startScripts`, `installDist`, `distZip`, `distTar`, the tasks of
 * {@link basePlugin}, and `run`: a {@link JavaExec} that starts the installed application with its options and
 * classpath.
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
  checkProject('applicationPlugin', project);
  const app = project.apply(distributionPlugin).add('main', new ApplicationDistributionSpec());
  project.tasks.register('run', RunJava, (run) => configureRun(run, project, app));
  return app;
}

function configureRun(run: RunJava, project: Project, app: ApplicationDistributionSpec): void {
  const launchIn = prepareRun(project, run, app, javaLaunch);
  const installedPath = (detail: 'executableJar' | 'runtimeDir') => async (context: object) => {
    const { details, inHome } = await launchIn(context);
    const path = details[detail];
    return path && inHome(path);
  };
  const installedFiles = (detail: 'classpath' | 'modulePath'): FileCollection =>
    FileCollection.deferred(async (context) => {
      const { details, inHome } = await launchIn(context);
      const entries = (details[detail] ?? []).map((path) => filesAt(context, inHome(path)));
      return (await Promise.all(entries)).flat();
    });

  run.classpath.from(installedFiles('classpath'));
  run.modulePath.from(installedFiles('modulePath'));
  run.jvmArgs = [async (context) => (await launchIn(context)).options];
  run.mainClass = async (context) => (await launchIn(context)).details.mainClassName || undefined;
  run.mainModule = async (context) => (await launchIn(context)).details.mainModule;
  run.executableJar = installedPath('executableJar');
  run.javaHome = async (context) =>
    (await installedPath('runtimeDir')(context)) ?? (await launchIn(context)).defaultVariables.JAVA_HOME;
  run.launchIn = launchIn;
}

/** Java does not fill in a wildcard that comes in an argument file, as a long classpath does. */
async function filesAt({ fs }: FileContext, entry: string): Promise<string[]> {
  if (basename(entry) !== '*') return [entry];
  const children = await fs.readdir(dirname(entry)).catch(() => []);
  const jars = children.filter(({ name }) => /\.(jar|JAR)$/.test(name));
  return jars.map(({ name }) => join(dirname(entry), name)).sort(compareText);
}

/** Keeps what the application says out of `args` and `environment`, which belong to the user. */
class RunJava extends JavaExec {
  launchIn: ((context: object) => Promise<InstalledLaunch<object>>) | undefined;

  protected override async commandFor(context: TaskContext, args: string[]): Promise<CommandLine> {
    const { defaultArgs, defaultVariables } = await this.launchIn!(context);
    return { ...(await super.commandFor(context, [...defaultArgs, ...args])), environment: defaultVariables };
  }
}
