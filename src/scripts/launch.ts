// Checks the details of a Java or a Node application, and reduces both to what a start script has to do.
import { invalidSetting, isList } from '../checks/values.js';
import type {
  JavaAppStartScriptGenerationDetails,
  NodeAppStartScriptGenerationDetails,
  StartScriptDetails,
} from './details.js';
import { checkVariableName, partsOf, type LaunchOption } from './launch-argument.js';

/** The program that a script starts, and where its installations keep it. */
export interface Runtime {
  readonly name: string;
  readonly command: string;
  readonly homeVariable: string;
  readonly unixPath: string;
  readonly windowsPath: string;
  /** The name of the detail that holds the default options. */
  readonly optionsSetting: string;
}

export const JAVA: Runtime = {
  name: 'Java',
  command: 'java',
  homeVariable: 'JAVA_HOME',
  unixPath: 'bin/java',
  windowsPath: 'bin/java.exe',
  optionsSetting: 'defaultJvmOpts',
};
export const NODE: Runtime = {
  name: 'Node.js',
  command: 'node',
  homeVariable: 'NODE_HOME',
  unixPath: 'bin/node',
  windowsPath: 'node.exe',
  optionsSetting: 'defaultNodeOpts',
};

export interface Launch {
  /** The details, with every key present and the defaults filled in. */
  readonly details: StartScriptDetails & { readonly scriptRelPath: string };
  readonly runtime: Runtime;
  readonly options: readonly LaunchOption[];
  /** The variables whose words follow `options`. */
  readonly optionVariables: readonly string[];
  readonly classpath: readonly string[];
  readonly modulePath: readonly string[];
  /** The arguments that say what to start. */
  readonly target: readonly (string | { readonly file: string })[];
}

export function javaLaunch(given: JavaAppStartScriptGenerationDetails): Launch {
  const common = withDefaults(given);
  const {
    mainClassName = '',
    mainModule,
    executableJar,
    appNameSystemProperty,
    classpath,
    modulePath = [],
    defaultJvmOpts = [],
  } = given;
  checkPaths('classpath', classpath);
  checkPaths('modulePath', modulePath);
  const options = checkOptionList('defaultJvmOpts', defaultJvmOpts);
  if (appNameSystemProperty !== undefined) {
    options.push(`-D${checkJavaName('appNameSystemProperty', appNameSystemProperty)}=${common.applicationName}`);
  }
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
  const launch = {
    details,
    runtime: JAVA,
    options,
    optionVariables: [...new Set(['JAVA_OPTS', common.optsEnvironmentVar])],
    classpath,
    modulePath,
  };
  if (executableJar !== undefined) {
    return { ...launch, classpath: [], target: ['-jar', { file: checkPath('executableJar', executableJar) }] };
  }
  if (mainModule === undefined) return { ...launch, target: [checkJavaName('mainClassName', given.mainClassName)] };
  return {
    ...launch,
    target: [
      '--module',
      checkJavaName('mainModule', mainModule) + (mainClassName && `/${checkJavaName('mainClassName', mainClassName)}`),
    ],
  };
}

export function nodeLaunch(given: NodeAppStartScriptGenerationDetails): Launch {
  const { entryFile, defaultNodeOpts = [] } = given;
  const details = { ...withDefaults(given), entryFile, defaultNodeOpts };
  const options = checkOptionList('defaultNodeOpts', defaultNodeOpts);
  // Node reads NODE_OPTIONS by itself.
  return {
    details,
    runtime: NODE,
    options,
    optionVariables: [details.optsEnvironmentVar],
    classpath: [],
    modulePath: [],
    target: [{ file: checkPath('entryFile', entryFile) }],
  };
}

/** Fills in what every script needs and the details may leave out. */
export function withDefaults<T extends StartScriptDetails>(
  details: T,
): T & { scriptRelPath: string; optsEnvironmentVar: string; exitEnvironmentVar: string } {
  const applicationName = (details as T | undefined)?.applicationName;
  if (typeof applicationName !== 'string' || applicationName === '') {
    throw invalidSetting('applicationName', 'a non-empty string', applicationName);
  }
  const prefix = variablePrefix(applicationName);
  return {
    ...details,
    scriptRelPath: checkPath('scriptRelPath', details.scriptRelPath ?? `bin/${applicationName.replaceAll('/', '_')}`),
    optsEnvironmentVar: checkVariableName('optsEnvironmentVar', details.optsEnvironmentVar ?? `${prefix}_OPTS`),
    exitEnvironmentVar: checkVariableName('exitEnvironmentVar', details.exitEnvironmentVar ?? `${prefix}_EXIT_CONSOLE`),
    runtimeDir: details.runtimeDir === undefined ? undefined : checkPath('runtimeDir', details.runtimeDir),
  };
}

/** Java would take a name that starts with `-` for an option, and one with `@` for a file of options. */
export function checkJavaName(setting: string, name: string | undefined): string {
  if (typeof name !== 'string' || !/^[^-@]/.test(name) || name.trim() === '') {
    throw invalidSetting(setting, "a Java name, such as 'com.example.Main'", name);
  }
  return name;
}

export function checkOptionList(setting: string, options: readonly LaunchOption[]): LaunchOption[] {
  if (!isList(options)) throw invalidSetting(setting, 'a list of options', options);
  for (const option of options) partsOf(option, `Each of ${setting}`);
  return [...options];
}

function variablePrefix(name: string): string {
  const plain = name.normalize('NFKD').replace(/[\u0300-\u036f]/g, '');
  const words = plain.replace(/(?<=[a-z\d])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z])/g, ' ').match(/[A-Za-z\d]+/g) ?? ['APP'];
  return words.join('_').toUpperCase().replace(/^\d/, '_$&');
}

function checkPaths(setting: string, paths: readonly string[]): void {
  if (!isList(paths)) throw invalidSetting(setting, 'a list of paths', paths);
  for (const path of paths) checkPath(`Each entry of ${setting}`, path);
}

function checkPath(setting: string, path: string): string {
  if (typeof path !== 'string' || !/^[^/]/.test(path)) {
    throw invalidSetting(setting, "a path relative to the application's home", path);
  }
  return path;
}
