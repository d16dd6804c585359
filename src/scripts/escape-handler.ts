import { literalPattern } from '../checks/literal-pattern.js';
import { guardSettings, type SettingRules } from '../checks/settings-guard.js';
import { invalidSetting } from '../checks/values.js';

const RULES: SettingRules<EscapeHandler> = {
  owner: 'An escape handler',
  guesses: { rules: 'addReplacement(…)' },
  otherwise: 'Add a rule with addReplacement(…).',
};

/** A set of rules that make text safe for its place in a script. */
export class EscapeHandler {
  /** The rules, from target to replacement. The map is live: `set()` changes a rule. */
  readonly replacements: Map<string, string> = new Map();

  /** Creates a handler that has no rules but the given ones, from target to replacement. */
  constructor(replacements?: ReadonlyMap<string, string> | Readonly<Record<string, string>>) {
    for (const [target, replacement] of rulesIn(replacements)) this.replacements.set(target, replacement);
    guardSettings(this, EscapeHandler, RULES);
  }

  /** Adds a rule, or changes the one for `target`. */
  addReplacement(target: string, replacement: string): void {
    checkRule(target, replacement);
    rulesOf(this).set(target, replacement);
  }

  /** Removes the rule for `target`, if there is one, so that the script's interpreter sees that text as written. */
  removeReplacement(target: string): void {
    rulesOf(this).delete(target);
  }

  /** Gives {@link EscapeHandler.replacements}. */
  getReplacements(): Map<string, string> {
    return rulesOf(this);
  }

  /**
   * Applies the rules in one pass, so that no replacement is replaced again.
   * Where several match, the longest target wins.
   */
  escape(source: string): string {
    checkSource(source);
    const rules = rulesOf(this);
    for (const [target, replacement] of rules) checkRule(target, replacement);

    const targets = [...rules.keys()].filter((target) => source.includes(target));
    if (targets.length === 0) return source;
    return source.replace(anyOf(targets), (target) => rules.get(target)!);
  }
}

/** Something whose escaping can be changed or swapped. */
export interface EscapeHandlerAware<T extends EscapeHandler> {
  /** The rules in use. */
  escapeHandler: T;
}

/**
 * Escapes an option for its place between double quotes in a POSIX shell script.
 * It has rules for `\`, `"`, `$` and the backtick.
 */
export class UnixJvmOptEscapeHandler extends EscapeHandler {
  /** Creates a handler with the default rules. */
  constructor();
  /** Adds the given rules to the default ones. */
  constructor(replacements: ReadonlyMap<string, string> | Readonly<Record<string, string>>);
  constructor(replacements?: object) {
    super();
    for (const special of '\\"$`') this.addReplacement(special, `\\${special}`);
    for (const rule of rulesIn(replacements)) this.addReplacement(...rule);
    guardSettings(this, UnixJvmOptEscapeHandler);
  }
}

/** Escapes an option for its place between double quotes in a batch file. It has rules for `%` and `"`. */
export class WindowsJvmOptEscapeHandler extends EscapeHandler {
  /** Creates a handler with the default rules. */
  constructor();
  /** Adds the given rules to the default ones. */
  constructor(replacements: ReadonlyMap<string, string> | Readonly<Record<string, string>>);
  constructor(replacements?: object) {
    super();
    this.addReplacement('%', '%%');
    this.addReplacement('"', '\\"');
    for (const rule of rulesIn(replacements)) this.addReplacement(...rule);
    guardSettings(this, WindowsJvmOptEscapeHandler);
  }

  /** Also doubles the backslashes before a quote that becomes `\"`, because Windows programs read those in pairs. */
  override escape(source: string): string {
    checkSource(source);
    const escapesQuotes = rulesOf(this).get('"') === '\\"';
    return super.escape(escapesQuotes ? source.replace(/\\+(?=")/g, '$&$&') : source);
  }
}

/** In Gradle a rule is set by index, which in JavaScript only gives the map a property. This makes a rule of each. */
function rulesOf({ replacements }: EscapeHandler): Map<string, string> {
  if (typeof replacements?.has !== 'function') throw invalidSetting('replacements', 'a Map', replacements);
  for (const [target, replacement] of Object.entries(replacements)) {
    if (typeof replacement !== 'string') continue;
    Reflect.deleteProperty(replacements, target);
    replacements.set(target, replacement);
  }
  return replacements;
}

function rulesIn(given: object | undefined): [string, string][] {
  if (given === undefined) return [];
  if (typeof given !== 'object' || given === null) {
    throw invalidSetting('The rules of an escape handler', 'a Map or an object, from target to replacement', given);
  }
  const rules = Symbol.iterator in given ? [...(given as Iterable<unknown>)] : Object.entries(given);
  return rules.map((rule) => {
    if (!Array.isArray(rule)) throw invalidSetting('An escape rule', 'a pair of target and replacement', rule);
    const [target, replacement] = rule as [string, string];
    checkRule(target, replacement);
    return [target, replacement];
  });
}

function checkSource(source: string): void {
  if (typeof source !== 'string') throw invalidSetting('The text to escape', 'a string', source);
}

/** Matches any of the texts as they are written, and the longest where several do. */
function anyOf(texts: readonly string[]): RegExp {
  const longestFirst = texts.toSorted((a, b) => b.length - a.length);
  const literals = longestFirst.map(literalPattern);
  return new RegExp(literals.join('|'), 'g');
}

function checkRule(target: string, replacement: string): void {
  if (typeof target !== 'string' || target === '') {
    throw invalidSetting('The target of an escape rule', 'a non-empty string', target);
  }
  if (typeof replacement !== 'string') throw invalidSetting(`The replacement for '${target}'`, 'a string', replacement);
}
