// Tells the build's own writes from the user's. The first must not start the build again.
import { displayPath, isWithin } from '../files/paths.js';
import type { InputFingerprint } from '../incremental/fingerprints/input-fingerprint.js';
import type { Writer } from '../incremental/outputs/planned-outputs.js';
import type { RunScope } from '../steps/run-scope.js';
import { stateOf } from '../tasks/task-state.js';

export class GeneratedFiles {
  readonly #scope: RunScope;
  readonly #sights: Iterable<InputFingerprint | string>;
  #inputs: Set<string> | undefined;

  /** `sights` are what the run saw of each task's inputs. */
  constructor(scope: RunScope, sights: Iterable<InputFingerprint | string>) {
    this.#scope = scope;
    this.#sights = sights;
  }

  /** A file in an output folder is generated only if the task wrote it: it may be a page that lies beside those. */
  async includes(file: string): Promise<boolean> {
    const { outputs, records } = this.#scope;
    const writers = outputs.holding(file).filter((writer) => !writer.output.isShared && !this.#rewritesInputs(writer));
    if (writers.length === 0) return false;

    const { workspace } = this.#scope.siteOf(writers[0]!.node.task);
    const path = displayPath(workspace.dir, file);
    const isWritten = writers.some(({ node }) => records.get(node.task)?.written.has(path));
    if (isWritten || records.claimsTo(path).length > 0) return true;
    // What has gone, and was nobody's input, was a task's scratch file or an outdated result.
    return !this.#isInput(path) && !(await workspace.fs.lstat(file).catch(() => undefined));
  }

  #isInput(path: string): boolean {
    const pathsIn = (sight: InputFingerprint | string): string[] =>
      typeof sight === 'string' ? [] : sight.files.flat().map((state) => state.path);
    this.#inputs ??= new Set([...this.#sights].flatMap(pathsIn));
    return this.#inputs.has(path);
  }

  #rewritesInputs({ node: { task }, output }: Writer): boolean {
    const { dir } = this.#scope.siteOf(task);
    try {
      const inputs = stateOf(task).inputs?.files.flatMap(({ files }) => files.plannedPaths(dir)) ?? [];
      return inputs.some((input) => isWithin(output.path, input));
    } catch {
      // A setting throws just now, which the next look at the inputs will report.
      return true;
    }
  }
}
