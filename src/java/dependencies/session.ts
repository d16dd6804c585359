// What the tasks of one run share while they resolve classpaths, so that each POM is read once.
import type { FileSource } from '../../files/file-collection.js';
import type { FileContext } from '../../files/file-context.js';
import { readLock, type Lock } from '../../maven/resolution/lock-file.js';
import { Memo } from '../../maven/memo.js';
import { ModuleFinder } from '../../maven/resolution/module-finder.js';
import type { RuleSet } from '../../maven/resolution/rule-sets.js';
import type { Project } from '../../project/project.js';
import type { TaskContext } from '../../tasks/task-context.js';
import type { ClasspathDefinition } from './classpath-plan.js';
import type { JavaProject } from './java-project.js';
import { openRepository, type RepositoryAddress } from './repository-address.js';
import { questionsAbout } from './target-machine.js';

export class Session {
  readonly classpaths = new Memo<ClasspathDefinition, readonly FileSource[]>();
  readonly #finders = new Map<string, ModuleFinder>();
  readonly #warnings = new Set<string>();
  readonly #locks = new Memo<string, Lock | undefined>();

  /** A finder for the repositories of some projects, under the settings of the first. */
  finderFor(projects: readonly JavaProject[], rules: RuleSet): ModuleFinder {
    const owner = projects[0]!;
    const { policy } = owner.repositories;
    const addresses = distinctAddresses(projects);
    const target = { javaHome: owner.javaHome(), release: owner.release(), machine: owner.targetMachine() };

    const key = JSON.stringify([addresses, policy, target, rules]);
    const known = this.#finders.get(key);
    if (known) return known;

    const repositories = addresses.map((address) => openRepository(address, policy));
    const finder = new ModuleFinder({ repositories, offline: policy.offline, rules, ...questionsAbout(target) });
    this.#finders.set(key, finder);
    return finder;
  }

  lockOf(context: FileContext, java: JavaProject): Promise<Lock | undefined> {
    const path = java.lockFile();
    return this.#locks.get(context, path, () => readLock(context.fs, path));
  }

  /** Many classpaths hold the same modules. */
  warnOnce({ logger }: FileContext, warnings: readonly string[]): void {
    for (const warning of warnings) {
      if (!this.#warnings.has(warning)) logger.warn(warning);
      this.#warnings.add(warning);
    }
  }

  /** Drops what was worked out under a lock file that has just been replaced. */
  forgetLocks(): void {
    this.#locks.clear();
    this.classpaths.clear();
  }
}

/** Applied to the root project. Its extension holds the session of each task that is running. */
export function sessionPlugin(root: Project): ReadonlyMap<unknown, Session> {
  const sessions = new Map<unknown, Session>();
  root.whenReady((graph) => {
    const session = new Session();
    graph.beforeTask((task) => sessions.set(task, session));
    graph.afterTask(({ task }) => sessions.delete(task));
  });
  return sessions;
}

/** The session of the run that a context belongs to. Outside a run, a new one. */
export function sessionOf(context: FileContext, { project }: JavaProject): Session {
  const { task } = context as Partial<TaskContext>;
  return project.root.apply(sessionPlugin).get(task) ?? new Session();
}

/** The repositories of some projects in order. Of those with one location, the first stays. */
function distinctAddresses(projects: readonly JavaProject[]): RepositoryAddress[] {
  const byLocation = new Map<string, RepositoryAddress>();
  for (const address of projects.flatMap(({ repositories }) => repositories.addresses)) {
    const location = typeof address === 'string' ? address : address.url;
    if (!byLocation.has(location)) byLocation.set(location, address);
  }
  return [...byLocation.values()];
}
