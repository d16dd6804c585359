import { resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { endpointOf, SERVER_OPTIONS, type Endpoint, type ServerOptions } from '../../http/endpoint.js';
import { checkBoolean, checkOptions, invalidSetting } from '../../checks/values.js';
import { defaultCacheDir } from '../../maven/repositories/download-cache.js';
import { FolderRepository } from '../../maven/repositories/folder-repository.js';
import { RemoteRepository, type CachePolicy } from '../../maven/repositories/remote-repository.js';
import type { Repository } from '../../maven/repositories/repository.js';
import type { Project } from '../../project/project.js';

/** An absolute folder, or a server. */
export type RepositoryAddress = string | Endpoint;

const DAY_MS = 24 * 60 * 60 * 1000;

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
    Object.preventExtensions(this);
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
    return {
      cacheDir: this.#project.file(cacheDir ?? defaultCacheDir(this.#project.adapters.environment)),
      offline: checkBoolean('repositories.offline', offline),
      refreshAfterMs,
    };
  }
}

export function openRepository(address: RepositoryAddress, policy: CachePolicy): Repository {
  return typeof address === 'string' ? new FolderRepository(address) : new RemoteRepository(address, policy);
}

export function addressOf(
  project: Project,
  setting: string,
  urlOrFolder: string | URL,
  options: ServerOptions,
): RepositoryAddress {
  checkOptions(setting, options, SERVER_OPTIONS);
  const text = urlOrFolder instanceof URL ? urlOrFolder.href : urlOrFolder;
  if (typeof text !== 'string' || text === '' || text.includes('\0')) {
    throw invalidSetting(`The argument to ${setting}`, 'a URL or a folder', text);
  }
  if (/^file:/i.test(text)) return folderOf(setting, text);
  return /^\s*[a-z][a-z\d+.-]+:\//i.test(text) ? endpointOf(setting, text, options) : project.file(text);
}

function folderOf(setting: string, url: string): string {
  try {
    return resolve(fileURLToPath(url));
  } catch {
    throw invalidSetting(`The argument to ${setting}`, "the URL of a folder, such as 'file:///srv/maven'", url);
  }
}
