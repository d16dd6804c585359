// What a start script has to do, whatever its runtime, and the checks of the details that all runtimes share.
import { invalidSetting, isList } from '../checks/values.js';
import type { StartScriptDetails } from './details.js';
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

export interface Launch {
  /** The details, with every key present and the defaults filled in. */
  readonly details: StartScriptDetails & Defaults;
  readonly runtime: Runtime;
  /** None is empty as it stands. */
  readonly options: readonly LaunchOption[];
  /** The variables whose words follow `options`. */
  readonly optionVariables: readonly string[];
  readonly classpath: readonly string[];
  readonly modulePath: readonly string[];
  /** The arguments that say what to start. */
  readonly target: readonly (string | { readonly file: string })[];
}

interface Defaults {
  readonly scriptRelPath: string;
  readonly optsEnvironmentVar: string;
  readonly exitEnvironmentVar: string;
  readonly defaultArgs: readonly LaunchOption[];
  readonly defaultEnvironment: Readonly<Record<string, LaunchOption>>;
}

const SCRIPTS_OWN_VARIABLE = /^(APP_HOME$|SLIPWAY_)/i;

/** Fills in what every script needs and the details may leave out. */
export function withDefaults<T extends StartScriptDetails>(details: T): T & Defaults {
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
    defaultArgs: checkOptionList('defaultArgs', details.defaultArgs ?? []),
    defaultEnvironment: checkEnvironment('defaultEnvironment', details.defaultEnvironment ?? {}),
  };
}

/** Gives a copy of the list. */
export function checkOptionList(setting: string, options: readonly LaunchOption[]): LaunchOption[] {
  if (!isList(options)) throw invalidSetting(setting, 'a list of options', options);
  for (const option of options) partsOf(option, `Each of ${setting}`);
  return [...options];
}

/** A runtime takes an empty word among its options for the program to start. */
export function withoutEmpty(options: readonly LaunchOption[]): LaunchOption[] {
  return options.filter((option) => partsOf(option).length > 0);
}

/** Gives a copy. */
export function checkEnvironment(setting: string, variables: Defaults['defaultEnvironment']): typeof variables {
  if (typeof variables !== 'object' || variables === null || Symbol.iterator in variables) {
    throw invalidSetting(setting, "an object, such as { PORT: '8080' }", variables);
  }
  for (const [name, value] of Object.entries(variables)) {
    checkVariableName(`Each name in ${setting}`, name);
    if (SCRIPTS_OWN_VARIABLE.test(name)) {
      throw invalidSetting(`Each name in ${setting}`, 'one that the start scripts do not use themselves', name);
    }
    partsOf(value, `${name} in ${setting}`);
  }
  return { ...variables };
}

export function checkPath(setting: string, path: string): string {
  if (typeof path !== 'string' || path === '' || path.startsWith('/')) {
    throw invalidSetting(setting, "a path relative to the application's home", path);
  }
  return path;
}

/** `myTool` gives `MY_TOOL`, `HTTPServer` gives `HTTP_SERVER`, and `3d-café` gives `_3D_CAFE`. */
function variablePrefix(name: string): string {
  const withoutAccents = name.normalize('NFKD').replace(/[\u0300-\u036f]/g, '');
  const spaced = withoutAccents.replace(/(?<=[a-z\d])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z])/g, ' ');
  const words = spaced.match(/[A-Za-z\d]+/g) ?? ['APP'];
  return words.join('_').toUpperCase().replace(/^\d/, '_$&');
}
