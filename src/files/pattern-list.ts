// One list of patterns, in which a leading `!` takes back from what the others select.
import { dropPromise, invalidSetting } from '../checks/values.js';
import { globsOf, type Glob } from './glob.js';
import type { PatternReview } from './pattern-review.js';
import type { FileDetails, FilePattern } from './patterns.js';

type Test = (file: FileDetails) => boolean;

interface Rule {
  readonly pattern: FilePattern;
  readonly position: number;
  readonly test: Test;
  /** Missing for a predicate. */
  readonly globs?: readonly Glob[];
  /** Whether the review must hear of its matches, even where another rule matches first. */
  readonly isDoubtful?: boolean;
}

/** A rule that selects, with the negations that take back from it. */
interface Selection extends Rule {
  readonly exceptions: readonly Rule[];
}

interface ListOptions {
  /** Whether a list of negations alone starts from every file, as includes do, or from none. */
  readonly startsFromAll: boolean;
  readonly review: PatternReview | undefined;
}

export function isNegation(pattern: FilePattern): boolean {
  return typeof pattern === 'string' && pattern.length > 1 && pattern.startsWith('!');
}

export class PatternList {
  readonly #selections: readonly Selection[];
  readonly #negations: readonly Rule[];
  readonly #doubtful: readonly Rule[];

  static async compile(patterns: readonly FilePattern[], { startsFromAll, review }: ListOptions): Promise<PatternList> {
    const selecting: Rule[] = [];
    const negations: Rule[] = [];
    for (const [position, pattern] of patterns.entries()) {
      // A negation selects too: a name that really starts with `!`.
      selecting.push(await ruleOf(pattern, { position, review }));
      if (typeof pattern !== 'string' || !isNegation(pattern)) continue;
      negations.push(await ruleOf(pattern, { position, review, glob: pattern.slice(1) }));
    }

    if (patterns.length > 0 && patterns.every(isNegation)) {
      if (startsFromAll) selecting.push(await ruleOf('**', { position: -1 }));
      else for (const pattern of patterns) review?.admitIdle(pattern as string);
    }
    return new PatternList(selecting, negations);
  }

  private constructor(selecting: readonly Rule[], negations: readonly Rule[]) {
    this.#negations = negations;
    this.#doubtful = [...selecting, ...negations].filter((rule) => rule.isDoubtful);
    this.#selections = selecting.map((rule) => ({
      ...rule,
      exceptions: negations.filter((negation) => !overrules(rule, negation)),
    }));
  }

  get hasNegations(): boolean {
    return this.#negations.length > 0;
  }

  /** Whether a pattern matches this very path. */
  selects(file: FileDetails): boolean {
    this.#showToDoubtful(file);
    return this.#selections.some((selection) => selection.test(file) && !isTakenBack(selection, file));
  }

  /** Whether a pattern matches this path or a folder above it. */
  covers(file: FileDetails): boolean {
    const steps = stepsTo(file);
    steps.forEach((step) => this.#showToDoubtful(step));
    return this.#selections.some((selection) => steps.some(selection.test) && !isTakenBack(selection, file));
  }

  maySelectBelow(folder: FileDetails): boolean {
    return this.#selections.some((selection) => reachesBelow(selection, folder) && !isTakenBack(selection, folder));
  }

  mayTakeBackBelow(folder: FileDetails): boolean {
    return this.#negations.some((negation) => reachesBelow(negation, folder));
  }

  /** Whether a pattern spells this path out at its start, rather than coming upon it through a wildcard. */
  names(path: string): boolean {
    return this.#selections.some(({ globs }) => globs?.some((glob) => glob.startsWith(path)));
  }

  #showToDoubtful(file: FileDetails): void {
    for (const rule of this.#doubtful) rule.test(file);
  }
}

/** The folders above a path from the top down, and then the path itself. */
export function stepsTo({ path, isDirectory }: Omit<FileDetails, 'name'>): FileDetails[] {
  return path.split('/').map((name, index, names) => ({
    path: names.slice(0, index + 1).join('/'),
    name,
    isDirectory: isDirectory || index < names.length - 1,
  }));
}

/** `glob` is given for a negation: the pattern without its `!`. */
async function ruleOf(
  pattern: FilePattern,
  { position, review, glob }: { position: number; review?: PatternReview; glob?: string },
): Promise<Rule> {
  if (typeof pattern === 'function') return { pattern, position, test: synchronous(pattern) };

  const globs = await globsOf(glob ?? pattern);
  const isDoubtful = review?.admit(pattern);
  const test: Test = ({ path, isDirectory }) => {
    const isMatch = globs.some((alternative) => alternative.matches(path, isDirectory));
    if (isMatch && (isDoubtful || glob === undefined)) review?.noteMatch(pattern);
    return isMatch;
  };
  return { pattern, position, test, globs, isDoubtful };
}

/** A later pattern that lies within a negated one selects again, as `dist/keep.js` does after `!dist/**`. */
function overrules({ pattern, position }: Rule, negation: Rule): boolean {
  if (position === negation.position) return true;
  if (position < negation.position || typeof pattern !== 'string') return false;
  const steps = stepsTo({ path: pattern, isDirectory: false });
  return steps.some(({ path, isDirectory }) => negation.globs!.some((glob) => glob.matches(path, isDirectory)));
}

/** Taking back a folder takes back all below it. */
function isTakenBack({ exceptions }: Selection, file: FileDetails): boolean {
  if (exceptions.length === 0) return false;
  const steps = stepsTo(file);
  return exceptions.some((negation) => steps.some(negation.test));
}

function reachesBelow({ globs }: Rule, folder: FileDetails): boolean {
  return globs?.some((glob) => glob.reachesBelow(folder.path)) ?? true;
}

/** A promise counts as true, so an async predicate would select every file. */
function synchronous(predicate: Test): Test {
  return (file) => {
    const result: unknown = predicate(file);
    if (!dropPromise(result)) return Boolean(result);
    throw invalidSetting('The result of a file predicate', 'true or false', result);
  };
}
