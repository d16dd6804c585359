import { invalidSetting } from '../checks/values.js';
import { watchSettings } from '../checks/settings-guards.js';
import { SlipwayError } from '../errors/slipway-error.js';
import type { StartScriptDetails } from './details.js';
import { checkFilePath, unsupportedValue, type Dialect } from './dialect.js';
import type { EscapeHandler, EscapeHandlerAware } from './escape-handler.js';
import type { LaunchOption, LaunchPart } from './launch-argument.js';
import type { Launch } from './launch.js';
import { ScriptGenerator, type Writer } from './script-generator.js';
import { DEFAULT_DELIMITERS, print, renderTemplate } from './template.js';

/**
 * Where lines can be added to a script: at its `'start'`; `'afterHome'`, when `APP_HOME` is set and the runtime not yet chosen;
 * or `'beforeLaunch'`, just before the options are read.
 */
export type ScriptPlace = 'start' | 'afterHome' | 'beforeLaunch';

const LIKE_A_PATH = /^[\w:./\\-]+[./\\][\w-]+$/;

/** What the four built-in generators share: a template, escape rules for the default options, and places for lines of your own. */
export abstract class StartScriptGenerator<T extends StartScriptDetails>
  extends ScriptGenerator<T>
  implements EscapeHandlerAware<EscapeHandler>
{
  /** The text of the eta template. At first it is the default one. A byte order mark or CRLF in it does no harm. */
  template: string;
  /** What opens and closes a tag in a template of your own. Batch text such as `<%FILE%` needs another pair. */
  delimiters: readonly [string, string] = DEFAULT_DELIMITERS;
  /** Further variables for the template, which reads them as `it.name`. */
  variables: Record<string, unknown> = {};
  /** Escapes the default options. Paths and names do not pass through it, and always arrive as written. */
  escapeHandler: EscapeHandler;

  readonly #dialect: Dialect;
  readonly #launchOf: (details: T) => Launch;
  readonly #lines: Record<ScriptPlace, string> = { start: '', afterHome: '', beforeLaunch: '' };
  readonly #checkSettings: (() => void) | undefined;

  /** `type` is the built-in class that is being constructed or extended. @internal */
  constructor(type: object, dialect: Dialect, launchOf: (details: T) => Launch) {
    super();
    this.#dialect = dialect;
    this.#launchOf = launchOf;
    this.template = dialect.template;
    this.escapeHandler = dialect.newEscapeHandler();
    if (new.target === type) {
      this.#checkSettings = watchSettings('A start script generator', this, undefined, {
        templateFile: `startScripts.${dialect.platform}TemplateFile`,
      });
    }
  }

  /**
   * Adds lines of script code, as they are, at a named place.
   *
   * @example
   * ```ts
   * generator.addLines('afterHome', 'if [ -f "$APP_HOME/conf/env.sh" ]; then . "$APP_HOME/conf/env.sh"; fi');
   * ```
   */
  addLines(place: ScriptPlace, ...lines: string[]): this {
    if (!Object.hasOwn(this.#lines, place)) {
      throw invalidSetting('The place for added lines', `one of ${Object.keys(this.#lines).join(', ')}`, place);
    }
    for (const line of lines) {
      if (typeof line !== 'string') throw invalidSetting('An added line', 'a string', line);
      this.#lines[place] += `${line.replaceAll('\r\n', '\n')}\n`;
    }
    return this;
  }

  /** Renders the template. It writes nothing if a value cannot be carried or the template fails. */
  generateScript(details: T, destination: Writer): void {
    const dialect = this.#dialect;
    this.#checkSettings?.();
    if (typeof this.variables !== 'object' || this.variables === null || Symbol.iterator in this.variables) {
      throw invalidSetting('variables', 'a plain object', this.variables);
    }
    if (typeof this.escapeHandler?.escape !== 'function') {
      throw invalidSetting('escapeHandler', 'an EscapeHandler', this.escapeHandler);
    }
    const builtIn = { ...templateVariables(dialect, this.#launchOf(details), this.escapeHandler), lines: this.#lines };
    const name = `template of the ${dialect.platform === 'unix' ? 'Unix' : 'Windows'} start script`;
    if (LIKE_A_PATH.test(this.template)) {
      throw invalidSetting(
        `The ${name}`,
        `the text of a script (a path goes in startScripts.${dialect.platform}TemplateFile)`,
        this.template,
      );
    }
    const delimiters = this.template === dialect.template ? DEFAULT_DELIMITERS : this.delimiters;
    const script = renderTemplate(name, this.template, delimiters, { ...builtIn, ...this.variables });

    const needed = Object.entries(this.#lines).map(([place, text]) => [
      `lines.${place}`,
      text,
      'lines were added there',
    ]);
    if (script.includes(builtIn.options)) needed.push(['setup', builtIn.setup, 'the options need it to run first']);
    for (const [variable, text, reason] of needed) {
      if (!script.includes(text!)) {
        throw new SlipwayError('TEMPLATE_FAILED', `The ${name} does not print it.${variable}, but ${reason}.`);
      }
    }
    destination.write(dialect.finish(script));
  }
}

function templateVariables(
  dialect: Dialect,
  launch: Launch,
  handler: EscapeHandler,
): Record<string, unknown> & { options: string; setup: string } {
  const { details, runtime, optionVariables } = launch;
  const { platform, separator, listSeparator } = dialect;
  const writer = dialect.newWordWriter();
  const exact = dialect.newEscapeHandler();
  const quote = (option: LaunchOption): string => writer.word(option, exact);
  const inHome = (path: string): LaunchPart[] => {
    checkFilePath(dialect, path);
    return [{ appHome: true }, path === '.' ? '' : separator + path.replaceAll('/', separator)];
  };
  const file = (path: string): LaunchOption => ({ parts: inHome(path) });
  const list = (paths: readonly string[]): string => {
    const split = paths.find((path) => path.includes(listSeparator));
    if (split !== undefined) {
      throw unsupportedValue(platform, split, `'${listSeparator}' separates the entries of a classpath`);
    }
    return paths.length === 0
      ? ''
      : quote({ parts: paths.flatMap((path) => [listSeparator, ...inHome(path)]).slice(1) });
  };

  const options = launch.options.map((option) => writer.word(option, handler)).join(' ');
  const depth = details.scriptRelPath.split('/').filter((name) => name !== '' && name !== '.').length - 1;
  const programPath = platform === 'unix' ? runtime.unixPath : runtime.windowsPath;
  return {
    ...details,
    details,
    appHomeRelativePath: depth > 0 ? Array<string>(depth).fill('..').join(separator) : '.',
    options,
    [runtime.optionsSetting]: options,
    classpath: list(launch.classpath),
    modulePath: list(launch.modulePath),
    target: launch.target.map((word) => quote(typeof word === 'string' ? word : file(word.file))).join(' '),
    bundledProgram: details.runtimeDir === undefined ? '' : quote(file(`${details.runtimeDir}/${programPath}`)),
    setup: writer
      .setup()
      .map((line) => `${line}\n`)
      .join(''),
    runtime,
    optionVariables,
    quote: (text: unknown) => quote(print(text)),
    comment: (text: unknown) => print(text).replace(dialect.forbiddenInComment, '_'),
  };
}
