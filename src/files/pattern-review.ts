// Finds the patterns that were written for another glob library, and so match nothing here.
import { show } from '../errors/describe.js';

const DOUBTS = [
  {
    sign: /(^|[/\\])\.\.([/\\]|$)/,
    advice: 'A pattern cannot climb out of the folder that is searched. Name the folder further up as the source.',
  },
  {
    sign: /^([a-z]:)?[/\\]/i,
    advice:
      'A pattern is relative to the folder that is searched. Name that folder as the source, and leave it out here.',
  },
  {
    sign: /\[.+\]/s,
    advice: 'Square brackets stand for themselves. For a choice, write {a,b} or {0..9}.',
  },
  {
    sign: /\(.+\)/s,
    advice: 'Parentheses stand for themselves. For a choice, write {a,b}; to leave names out, start a pattern with !.',
  },
];

/** Is shared by the searches of one collection or copy spec, since a pattern need match in only one of them. */
export class PatternReview {
  /** The warning for each doubtful pattern that has not matched yet. */
  readonly #warnings = new Map<string, string | undefined>();

  get warnings(): string[] {
    return [...this.#warnings.values()].filter((warning) => warning !== undefined);
  }

  /** Tells whether the pattern is doubtful. If so, `noteMatch` must be told when it matches. */
  admit(pattern: string): boolean {
    const glob = pattern.replace(/^!(?!\()/, '');
    const doubt = DOUBTS.find(({ sign }) => sign.test(glob));
    if (doubt) this.#doubt(pattern, doubt.advice);
    return doubt !== undefined;
  }

  /** For a negation in a list that selects nothing to take back from. */
  admitIdle(pattern: string): void {
    this.#doubt(pattern, 'A leading ! only takes back from what other patterns of the same list select.');
  }

  noteMatch(pattern: string): void {
    this.#warnings.set(pattern, undefined);
  }

  #doubt(pattern: string, advice: string): void {
    if (this.#warnings.has(pattern)) return;
    this.#warnings.set(pattern, `The pattern ${show(pattern)} matches nothing. ${advice}`);
  }
}
