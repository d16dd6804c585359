// Checks the details of a JVM application, and reduces them to what a start script has to do.
import { invalidSetting, isList } from '../checks/values.js';
import type { JavaAppStartScriptGenerationDetails } from './details.js';
import { checkOptionList, checkPath, withDefaults, withoutEmpty, type Launch, type Runtime } from './launch.js';

export const JAVA: Runtime = {
  name: 'Java',
  command: 'java',
  homeVariable: 'JAVA_HOME',
  unixPath: 'bin/java',
  windowsPath: 'bin/java.exe',
  optionsSetting: 'defaultJvmOpts',
};

export function javaLaunch(given: JavaAppStartScriptGenerationDetails): Launch {
  const common = withDefaults(given);
  const { mainClassName = '', mainModule, executableJar } = given;
  const { classpath, modulePath = [], defaultJvmOpts = [], appNameSystemProperty } = given;
  checkPaths('classpath', classpath);
  checkPaths('modulePath', modulePath);

  const options = withoutEmpty(checkOptionList('defaultJvmOpts', defaultJvmOpts));
  if (appNameSystemProperty !== undefined) {
    options.push(`-D${checkJavaName('appNameSystemProperty', appNameSystemProperty)}=${common.applicationName}`);
  }

  // A template may read any detail, so each has a key even when it is not set.
  const details = {
    ...common,
    mainClassName,
    mainModule,
    executableJar,
    appNameSystemProperty,
    classpath,
    modulePath,
    defaultJvmOpts,
  };
  return {
    details,
    runtime: JAVA,
    options,
    optionVariables: [...new Set(['JAVA_OPTS', common.optsEnvironmentVar])],
    classpath: executableJar === undefined ? classpath : [],
    modulePath,
    target: targetOf(given),
  };
}

/** Java would take a name that starts with `-` for an option, and one with `@` for a file of options. */
export function checkJavaName(setting: string, name: string | undefined): string {
  if (typeof name !== 'string' || name.trim() === '' || /^[-@]/.test(name)) {
    throw invalidSetting(setting, "a Java name, such as 'com.example.Main'", name);
  }
  return name;
}

function targetOf({ executableJar, mainModule, mainClassName }: JavaAppStartScriptGenerationDetails): Launch['target'] {
  if (executableJar !== undefined) return ['-jar', { file: checkPath('executableJar', executableJar) }];
  if (mainModule === undefined) return [checkJavaName('mainClassName', mainClassName)];

  checkJavaName('mainModule', mainModule);
  if (!mainClassName) return ['--module', mainModule];
  return ['--module', `${mainModule}/${checkJavaName('mainClassName', mainClassName)}`];
}

function checkPaths(setting: string, paths: readonly string[]): void {
  if (!isList(paths)) throw invalidSetting(setting, 'a list of paths', paths);
  for (const path of paths) checkPath(`Each entry of ${setting}`, path);
}
