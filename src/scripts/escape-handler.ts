import { invalidSetting } from '../checks/values.js';

/** A set of rules that make text safe for its place in a script. A new one has no rules. */
export class EscapeHandler {
  /** The rules, from target to replacement. The map is live: `set()` changes a rule. */
  readonly replacements: Map<string, string> = new Map();

  /** Adds a rule, or changes the one for `target`. */
  addReplacement(target: string, replacement: string): void {
    checkRule(target, replacement);
    this.replacements.set(target, replacement);
  }

  /** Removes the rule for `target`, if there is one, so that the script's interpreter sees that text as written. */
  removeReplacement(target: string): void {
    this.replacements.delete(target);
  }

  /** Gives {@link EscapeHandler.replacements}. */
  getReplacements(): Map<string, string> {
    return this.replacements;
  }

  /**
   * Applies the rules in one pass, so that no replacement is replaced again.
   * Where several match, the longest target wins.
   */
  escape(source: string): string {
    const rules = this.replacements;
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
  constructor() {
    super();
    for (const special of '\\"$`') this.addReplacement(special, `\\${special}`);
  }
}

/** Escapes an option for its place between double quotes in a batch file. It has rules for `%` and `"`. */
export class WindowsJvmOptEscapeHandler extends EscapeHandler {
  /** Creates a handler with the default rules. */
  constructor() {
    super();
    this.addReplacement('%', '%%');
    this.addReplacement('"', '\\"');
  }

  /** Also doubles the backslashes before a quote that becomes `\"`, because Windows programs read those in pairs. */
  override escape(source: string): string {
    const escapesQuotes = this.replacements.get('"') === '\\"';
    return super.escape(escapesQuotes ? source.replace(/\\+(?=")/g, '$&$&') : source);
  }
}

/** Matches any of the texts as they are written, and the longest where several do. */
function anyOf(texts: readonly string[]): RegExp {
  const longestFirst = texts.toSorted((a, b) => b.length - a.length);
  const literals = longestFirst.map((text) => text.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&'));
  return new RegExp(literals.join('|'), 'g');
}

function checkRule(target: string, replacement: string): void {
  if (typeof target !== 'string' || target === '') {
    throw invalidSetting('The target of an escape rule', 'a non-empty string', target);
  }
  if (typeof replacement !== 'string') throw invalidSetting(`The replacement for '${target}'`, 'a string', replacement);
}
