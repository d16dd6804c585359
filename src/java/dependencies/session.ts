import type { FileSource } from '../../files/file-collection.js';
import type { FileContext } from '../../files/file-context.js';
import { readLock, type Lock } from '../../maven/resolution/lock-file.js';
import { Memo } from '../../maven/memo.js';
import { ModuleFinder } from '../../maven/resolution/module-finder.js';
import type { Project } from '../../project/project.js';
import type { TaskContext } from '../../tasks/task-context.js';
import type { ClasspathDefinition, JavaProject } from './classpath-plan.js';
import { installedJavaVersion } from '../tools/jdk.js';
import { openRepository } from './repositories.js';

/** What the tasks of one run share, so that each POM is read once. */
export class Session {
  readonly classpaths = new Memo<ClasspathDefinition, readonly FileSource[]>();
  readonly #finders = new Map<string, ModuleFinder>();
  readonly #locks = new Memo<string, Lock | undefined>();

  /** A finder for the repositories of some projects, under the settings of the first. */
  finderFor(projects: readonly JavaProject[]): ModuleFinder {
    const owner = projects[0]!;
    const { policy } = owner.repositories;
    const all = projects.flatMap(({ repositories }) => repositories.addresses);
    const locations = all.map((address) => (typeof address === 'string' ? address : address.url));
    const addresses = all.filter((_, index) => locations.indexOf(locations[index]!) === index);
    const javaHome = owner.javaHome();
    const key = JSON.stringify([addresses, policy, javaHome]);
    if (!this.#finders.has(key)) {
      const versions = new Memo<'java', string | undefined>();
      const jdkVersion = (context: FileContext): Promise<string | undefined> =>
        versions.get(context, 'java', () => installedJavaVersion(context, javaHome));
      this.#finders.set(
        key,
        new ModuleFinder({
          repositories: addresses.map((address) => openRepository(address, policy)),
          offline: policy.offline,
          jdkVersion,
        }),
      );
    }
    return this.#finders.get(key)!;
  }

  /** Drops what was worked out under a lock file that has just been replaced. */
  forgetLocks(): void {
    this.#locks.clear();
    this.classpaths.clear();
  }

  lockOf(context: FileContext, { project, dependencies }: JavaProject): Promise<Lock | undefined> {
    const path = project.file(dependencies.lockFile);
    return this.#locks.get(context, path, () => readLock(context.fs, path));
  }
}

/** Applied to the root project. Its extension gives the session of the run that a context belongs to. */
export function sessionPlugin(root: Project): (context: FileContext) => Session {
  const running = new Map<unknown, Session>();
  root.whenReady((graph) => {
    const session = new Session();
    graph.beforeTask((task) => running.set(task, session)).afterTask(({ task }) => running.delete(task));
  });
  return (context) => running.get((context as Partial<TaskContext>).task) ?? new Session();
}
