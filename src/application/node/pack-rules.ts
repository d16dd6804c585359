// The rules by which `npm pack` chooses a package's files. They are held against the real npm in the tests.
import type { Minimatch } from 'minimatch';

/** A path below the folder whose rules are asked. */
export interface Candidate {
  readonly path: string;
  /** Whether the question is if a search should enter it. */
  readonly asFolder: boolean;
}

/** What npm leaves out of every folder, unless a rule of that folder takes it back. */
export const LITTER = [
  '.{npmignore,gitignore,npmrc,git,svn,hg,DS_Store}',
  '{CVS,npm-debug.log,*.orig,.*.swp,._*}',
  '**/{.git,.svn,.hg,CVS,.DS_Store,._*}/**',
  '/{.lock-wscript,.wafpickle-*,build/config.gypi,archived-packages/**}',
];

/** What holds whatever a package says. */
export const FIXED = [
  '!/package.json',
  '!/{readme,copying,license,licence}{,.*[^~$]}',
  '/{.git,node_modules,package-lock.json,yarn.lock,pnpm-lock.yaml,bun.lockb}',
  '.npmrc',
];

/** The lines of an ignore file, in order. The last that matches a path decides. */
export class PackRules {
  readonly #rules: readonly Rule[];

  private constructor(rules: readonly Rule[]) {
    this.#rules = rules;
  }

  static async of(lines: readonly string[]): Promise<PackRules> {
    const { Minimatch } = await import('minimatch');
    const patterns = lines.map((line) => line.trim()).filter((line) => line !== '' && !line.startsWith('#'));
    const options = { dot: true, nocase: true, matchBase: true, flipNegate: true };
    return new PackRules(patterns.map((pattern) => new Rule(new Minimatch(pattern, options))));
  }

  followedBy(later: PackRules): PackRules {
    return new PackRules([...this.#rules, ...later.#rules]);
  }

  /** Gives nothing if no rule speaks of the path. */
  keeps(candidate: Candidate): boolean | undefined {
    return this.#rules.findLast((rule) => rule.matches(candidate))?.keeps;
  }
}

class Rule {
  /** Whether it starts with `!`, and so takes a path back in. */
  readonly keeps: boolean;
  readonly #glob: Minimatch;
  /** Whether it is one name, perhaps with a slash at its end. As a folder's, that counts at any depth. */
  readonly #isName: boolean;

  constructor(glob: Minimatch) {
    this.keeps = glob.negate;
    this.#glob = glob;
    this.#isName = glob.globParts.some(([, second, ...rest]) => !second && rest.length === 0);
  }

  matches({ path, asFolder }: Candidate): boolean {
    if (this.#matchesPath(path)) return true;
    if (!asFolder) return false;
    const name = path.slice(path.lastIndexOf('/') + 1);
    return this.#matchesFolder(path) || (this.#isName && this.#matchesFolder(name));
  }

  /** A folder is entered for the sake of anything in it that a rule may keep. */
  #matchesFolder(path: string): boolean {
    return this.#matchesPath(`${path}/`) || (this.keeps && this.#matchesPath(path, { partly: true }));
  }

  /** A pattern that starts with a slash needs a path that does. */
  #matchesPath(path: string, { partly = false } = {}): boolean {
    return this.#glob.match(path, partly) || this.#glob.match(`/${path}`, partly);
  }
}
