// Options that are completed when the script runs.
import { invalidSetting, isList } from '../checks/values.js';
import { SlipwayError } from '../errors/slipway-error.js';

/** Literal text, the application's home, or an environment variable with what stands in for it. */
export type LaunchPart =
  | string
  | {
      /** Marks the home. */
      readonly appHome: true;
    }
  | {
      /** The name of the variable. */
      readonly env: string;
      /** What serves if it is unset or empty. */
      readonly fallback: LaunchOption;
    };

/** One argument with references that are filled in at launch, from {@link arg}, {@link appHome} or {@link env}. */
export interface LaunchArgument {
  /** The pieces, in order. */
  readonly parts: readonly LaunchPart[];
}

/** One argument of a launched program. A string arrives as written. */
export type LaunchOption = string | LaunchArgument;

/** The absolute path of the installed application, wherever it is at launch. */
export const appHome: LaunchArgument = /* @__PURE__ */ launchArgument([{ appHome: true }]);

/**
 * The value of an environment variable at launch, or `fallback` if it is unset or empty.
 * It is never split into words.
 */
export function env(name: string, fallback: LaunchOption = ''): LaunchArgument {
  checkVariableName('The name given to env()', name);
  if (name.toUpperCase() === 'APP_HOME') {
    throw new SlipwayError(
      'INVALID_SETTING',
      `env('${name}') cannot be read, because the start scripts set that variable themselves. Use appHome.`,
    );
  }
  partsOf(fallback, `The fallback of env('${name}')`);
  return launchArgument([{ env: name, fallback }]);
}

/**
 * Builds one argument from text and references. The text arrives as written.
 *
 * @example
 * ```ts
 * app.defaultJvmOpts = [arg`-Dconf=${appHome}/conf`, arg`-Dport=${env('PORT', '8080')}`];
 * ```
 */
export function arg(text: readonly string[], ...values: (LaunchOption | number)[]): LaunchArgument {
  if (!isList(text)) {
    throw invalidSetting('What follows arg', 'a template literal, as in arg`-Dconf=${appHome}/conf`', text);
  }
  const parts = text.flatMap((piece, index) => {
    // A tagged template gives undefined for a piece such as `C:\users`.
    if (typeof piece !== 'string') {
      const written = (text as Partial<TemplateStringsArray>).raw?.[index];
      throw invalidSetting('The text of arg', 'written with its backslashes doubled', written);
    }
    const value = index < values.length ? values[index]! : '';
    return [piece, ...partsOf(typeof value === 'number' ? String(value) : value, 'A value in arg')];
  });
  return launchArgument(joinText(parts));
}

/**
 * Fills in an option's references with values that are known now, for a generator whose format has no variables.
 *
 * @example
 * ```ts
 * resolveOption(arg`-Dconf=${appHome}/conf`, { appHome: '/opt/shop' }); // '-Dconf=/opt/shop/conf'
 * ```
 */
export function resolveOption(
  option: LaunchOption,
  values: { appHome: string; env?: Readonly<Record<string, string | undefined>> },
): string {
  const fill = (part: LaunchPart): string => {
    if (typeof part === 'string') return part;
    if ('env' in part) return values.env?.[part.env] || resolveOption(part.fallback, values);
    return values.appHome;
  };
  return partsOf(option).map(fill).join('');
}

/** The checked pieces of an option, with no empty text and no two texts in a row. */
export function partsOf(option: LaunchOption, setting = 'An option'): LaunchPart[] {
  if (typeof option === 'string') return joinText([option]);
  const parts = (option as LaunchArgument | undefined)?.parts;
  if (!isList(parts) || !parts?.every(isPart)) throw invalidSetting(setting, 'a string or the result of arg', option);
  return joinText(parts);
}

/** Whether an option is made of variables alone, so that all of it may turn out empty at launch. */
export function mayBeEmpty(option: LaunchOption): boolean {
  return partsOf(option).every((part) => typeof part === 'object' && 'env' in part && mayBeEmpty(part.fallback));
}

export function checkVariableName(setting: string, name: string): string {
  if (!isVariableName(name)) {
    throw invalidSetting(
      setting,
      'the name of an environment variable: ASCII letters, digits and _, with no digit first',
      name,
    );
  }
  return name;
}

function isVariableName(name: string): boolean {
  return typeof name === 'string' && /^[A-Za-z_]\w*$/.test(name);
}

function isPart(part: LaunchPart): boolean {
  if (typeof part !== 'object' || part === null) return typeof part === 'string';
  return 'env' in part ? isVariableName(part.env) : part.appHome === true;
}

function joinText(parts: readonly LaunchPart[]): LaunchPart[] {
  const joined: LaunchPart[] = [];
  for (const part of parts) {
    const last = joined.at(-1);
    if (typeof part === 'string' && typeof last === 'string') joined[joined.length - 1] = last + part;
    else if (part !== '') joined.push(part);
  }
  return joined;
}

function launchArgument(parts: readonly LaunchPart[]): LaunchArgument {
  const argument = { parts: Object.freeze(parts) };
  Object.defineProperty(argument, Symbol.toPrimitive, { value: refuseUseAsString });
  return Object.freeze(argument);
}

/** Otherwise a forgotten tag would ship '[object Object]'. */
function refuseUseAsString(): never {
  throw new SlipwayError(
    'INVALID_SETTING',
    'A reference to appHome or env() was used as a string, but has no value until launch. ' +
      'Tag the template literal, as in arg`-Dconf=${appHome}/conf`, or call resolveOption().',
  );
}
