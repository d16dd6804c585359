import { guardSettings, type SettingRules } from '../../checks/settings-guard.js';
import { checkBoolean, invalidSetting } from '../../checks/values.js';
import type { ServerOptions } from '../../http/endpoint.js';
import { defaultCacheDir } from '../../maven/repositories/download-cache.js';
import type { CachePolicy } from '../../maven/repositories/remote-repository.js';
import type { Project } from '../../project/project.js';
import { projectPath } from '../tools/project-path.js';
import { addressOf, type RepositoryAddress } from './repository-address.js';

const DAY_MS = 24 * 60 * 60 * 1000;

const RULES: SettingRules<Repositories> = {
  owner: 'java.repositories',
  unknown: 'fail at once',
  guesses: {
    url: 'maven(url)',
    mavenCentral: 'maven(url)',
    mavenLocal: 'maven(folder)',
    credentials: 'maven(url, { credentials })',
    timeoutMs: 'maven(url, { timeoutMs })',
    proxy: 'maven(url, { proxy })',
  },
};

/** Where a project looks for modules. There is no default repository. */
export class Repositories {
  /** Asks no server: a module must be in the cache or in a folder. */
  offline = false;
  /** Where downloads are kept. By default it is `slipway` in the user's cache folder, which all projects share. */
  cacheDir: string | undefined;
  /** How long to trust a cached list of versions or a snapshot; a day by default. */
  refreshAfterMs = DAY_MS;

  readonly #project: Project;
  readonly #addresses: RepositoryAddress[] = [];

  /** @internal */
  constructor(project: Project) {
    this.#project = project;
    guardSettings(this, Repositories, RULES);
  }

  /** Adds a Maven repository, by its URL or folder. A module comes from the first repository that has its POM. */
  maven(urlOrFolder: string | URL, options: ServerOptions = {}): this {
    this.#addresses.push(addressOf(this.#project, 'repositories.maven', urlOrFolder, options));
    return this;
  }

  /** @internal */
  get addresses(): readonly RepositoryAddress[] {
    return this.#addresses;
  }

  /** @internal */
  get policy(): CachePolicy {
    const { cacheDir, offline, refreshAfterMs } = this;
    if (!(typeof refreshAfterMs === 'number' && refreshAfterMs >= 0)) {
      throw invalidSetting('repositories.refreshAfterMs', 'a number from 0', refreshAfterMs);
    }

    const folder = cacheDir ?? defaultCacheDir(this.#project.adapters.environment, this.#project.root.dir);
    return {
      cacheDir: projectPath(this.#project, 'repositories.cacheDir', folder),
      offline: checkBoolean('repositories.offline', offline),
      refreshAfterMs,
    };
  }
}
