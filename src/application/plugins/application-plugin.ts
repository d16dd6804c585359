import { JavaExec } from '../../builtins/processes/java-exec.js';
import { FileCollection } from '../../files/file-collection.js';
import { checkProject, type Project } from '../../project/project.js';
import { javaLaunch } from '../../scripts/java-launch.js';
import { ApplicationDistributionSpec } from '../jvm/application-spec.js';
import { distributionPlugin } from './distributions.js';
import { prepareRun } from './installed-launch.js';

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
  project.tasks.register('run', JavaExec, (run) => configureRun(run, project, app));
  return app;
}

function configureRun(run: JavaExec, project: Project, app: ApplicationDistributionSpec): void {
  const launchIn = prepareRun(project, run, app, javaLaunch);
  const installedPath = (detail: 'executableJar' | 'runtimeDir') => async (context: object) => {
    const { details, inHome } = await launchIn(context);
    const path = details[detail];
    return path && inHome(path);
  };
  const installedFiles = (detail: 'classpath' | 'modulePath'): FileCollection =>
    FileCollection.deferred(async (context) => {
      const { details, inHome } = await launchIn(context);
      return details[detail]?.map(inHome) ?? [];
    });

  run.classpath.from(installedFiles('classpath'));
  run.modulePath.from(installedFiles('modulePath'));
  run.jvmArgs = [async (context) => (await launchIn(context)).options];
  run.mainClass = async (context) => (await launchIn(context)).details.mainClassName || undefined;
  run.mainModule = async (context) => (await launchIn(context)).details.mainModule;
  run.executableJar = installedPath('executableJar');
  run.javaHome = installedPath('runtimeDir');
}
