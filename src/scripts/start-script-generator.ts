import { invalidSetting } from '../checks/values.js';
import { guardSettings, type SettingRules } from '../checks/settings-guard.js';
import { refuseSlips } from '../checks/slips.js';
import { SlipwayError } from '../errors/slipway-error.js';
import type { StartScriptDetails } from './details.js';
import { nameOfPlatform, type Dialect } from './dialect.js';
import type { EscapeHandler, EscapeHandlerAware } from './escape-handler.js';
import type { Launch } from './launch.js';
import { ScriptGenerator, type Writer } from './script-generator.js';
import { templateVariables, type TemplateVariables } from './template-variables.js';
import { DEFAULT_DELIMITERS, renderTemplate } from './template.js';

/**
 * Where lines can be added to a script: at its `'start'`; `'afterHome'`, when `APP_HOME` is set and the runtime not yet
 * chosen; or `'beforeLaunch'`, just before the options are read.
 */
export type ScriptPlace = 'start' | 'afterHome' | 'beforeLaunch';

const RULES: SettingRules<{ escapeHandler: object }> = {
  owner: 'A start script generator',
  unknown: 'fail on use',
  parts: ({ escapeHandler }) => ({ escapeHandler }),
};

const LIKE_A_PATH = /^[\w:./\\-]+[./\\][\w-]+$/;

/**
 * What the four built-in generators share: a template, escape rules for the default options, and places for lines of
 * your own.
 */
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

  /** `type` is the built-in class that is being constructed or extended. @internal */
  constructor(type: new () => object, dialect: Dialect, launchOf: (details: T) => Launch) {
    super();
    this.#dialect = dialect;
    this.#launchOf = launchOf;
    this.template = dialect.defaultTemplate();
    this.escapeHandler = dialect.newEscapeHandler();
    const guesses = { templateFile: `startScripts.${dialect.platform}TemplateFile` };
    guardSettings(this, type, { ...RULES, guesses });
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
    this.#check();
    if (typeof destination?.write !== 'function') {
      throw invalidSetting('The destination of generateScript()', 'an object with a write method', destination);
    }
    const launch = this.#launchOf(details);
    const builtIn = templateVariables(this.#dialect, launch, this.escapeHandler);
    const { defaultEnvironment, setup } = builtIn;
    let script = this.#render(builtIn);
    // A template that has no place for the default environment gets it with the setup.
    if (!script.includes(defaultEnvironment)) script = this.#render({ ...builtIn, setup: defaultEnvironment + setup });
    this.#checkNothingIsLeftOut(script, builtIn, launch);
    destination.write(this.#dialect.finish(script));
  }

  get #templateName(): string {
    return `template of the ${nameOfPlatform(this.#dialect.platform)} start script`;
  }

  #check(): void {
    refuseSlips(this);
    if (typeof this.variables !== 'object' || this.variables === null || Symbol.iterator in this.variables) {
      throw invalidSetting('variables', 'a plain object', this.variables);
    }
    if (typeof this.escapeHandler?.escape !== 'function') {
      throw invalidSetting('escapeHandler', 'an EscapeHandler', this.escapeHandler);
    }
    if (LIKE_A_PATH.test(this.template)) {
      const expected = `the text of a script (a path goes in startScripts.${this.#dialect.platform}TemplateFile)`;
      throw invalidSetting(`The ${this.#templateName}`, expected, this.template);
    }
  }

  #render(builtIn: TemplateVariables): string {
    const variables = { ...builtIn, lines: this.#lines, ...this.variables };
    const isDefault = this.template === this.#dialect.defaultTemplate();
    const delimiters = isDefault ? DEFAULT_DELIMITERS : this.delimiters;
    return renderTemplate(this.#templateName, this.template, delimiters, variables);
  }

  /** A template of the user's may leave out what the script needs, which would show only at launch. */
  #checkNothingIsLeftOut(script: string, builtIn: TemplateVariables, { details }: Launch): void {
    const { options, target, setup, defaultEnvironment } = builtIn;
    const hasArgs = details.defaultArgs.length > 0;
    const leftOut = (variable: string, reason: string): SlipwayError =>
      new SlipwayError('TEMPLATE_FAILED', `The ${this.#templateName} does not print it.${variable}, but ${reason}.`);

    for (const [place, lines] of Object.entries(this.#lines)) {
      if (!script.includes(lines)) throw leftOut(`lines.${place}`, 'lines were added there');
    }
    if (script.includes(options) && !script.includes(setup)) throw leftOut('setup', 'the options need it to run first');
    if (hasArgs && !script.includes(target)) throw leftOut('target', 'defaultArgs is set');
    if (hasArgs && !script.includes(setup)) throw leftOut('setup', 'defaultArgs needs it to run first');
    if (!script.includes(defaultEnvironment)) throw leftOut('defaultEnvironment', 'that setting has variables');
  }
}
