/** Takes a generator's text, in as many pieces as it likes. A Node stream fits. */
export interface Writer {
  /** Adds text at the end. */
  write(text: string): unknown;
}

/** What a generator is told: plain data of any shape. */
export type ScriptGenerationDetails = object;

/**
 * Turns details into the text of a script. Extend it, implement it, or write a plain object with the one method.
 *
 * @example
 * ```ts
 * let script = '';
 * new UnixStartScriptGenerator().generateScript(
 *   { applicationName: 'shop', mainClassName: 'shop.Main', classpath: ['lib/shop.jar'] },
 *   { write: (text) => (script += text) },
 * );
 * ```
 */
export abstract class ScriptGenerator<T extends ScriptGenerationDetails> {
  /** Writes the whole script to `destination` before it returns. */
  abstract generateScript(details: T, destination: Writer): void;
}
