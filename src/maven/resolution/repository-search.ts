// Looks for POMs, versions and files in a list of repositories, and remembers the answers for one run.
import { SlipwayError } from '../../errors/slipway-error.js';
import type { FileContext } from '../../files/file-context.js';
import {
  artifactPath,
  idOf,
  isSnapshot,
  labelOf,
  POM,
  type Artifact,
  type ModuleName,
  type ModuleVersion,
} from '../coordinates.js';
import { Memo, settleAll } from '../memo.js';
import { readPom, type Pom } from '../pom/pom.js';
import { latestBuild, listVersions, type SnapshotBuild } from '../repositories/metadata.js';
import { fetchParsed, type LocalFile, type Repository } from '../repositories/repository.js';
import { sortVersions } from '../versions.js';

/** Where all the files of a module come from. */
interface Location {
  readonly module: ModuleVersion;
  readonly repository: Repository;
  readonly build: SnapshotBuild | undefined;
}

export interface LocatedModule extends Location {
  readonly writtenPom: Pom;
}

/** Whether to ask a server again, whatever the cache remembers. */
interface Freshness {
  readonly refresh: boolean;
}

/** The second round asks again where the cache remembers a miss, so that what was just published is found. */
export const ROUNDS: readonly Freshness[] = [{ refresh: false }, { refresh: true }];

const MOST_VERSIONS_SHOWN = 20;

export class RepositorySearch {
  readonly #repositories: readonly Repository[];
  readonly #isOffline: boolean;
  readonly #modules = new Memo<string, LocatedModule>();
  readonly #versions = new Memo<string, string[]>();
  readonly #files = new Memo<string, LocalFile | undefined>();

  constructor({ repositories, offline }: { repositories: readonly Repository[]; offline: boolean }) {
    this.#repositories = repositories;
    this.#isOffline = offline;
  }

  /** Finds the first repository that has a module's POM. `role` says who needs it, for messages. */
  locate(context: FileContext, { group, name, version }: ModuleVersion, role?: string): Promise<LocatedModule> {
    const module = { group, name, version };
    return this.#modules.get(context, labelOf(module), async () => {
      for (const round of ROUNDS) {
        for (const repository of this.#repositories) {
          const located = await locateIn(context, repository, module, round);
          if (located) return located;
        }
      }
      throw this.#notFound(`Cannot find ${labelWithRole(module, role)}.`, this.#repositories);
    });
  }

  /** The versions in all the repositories, oldest first. */
  versions(context: FileContext, module: ModuleName, { refresh }: Freshness): Promise<string[]> {
    return this.#versions.get(context, `${refresh} ${idOf(module)}`, async () => {
      const lists = this.#repositories.map((repository) => listVersions(context, repository, module, { refresh }));
      return sortVersions((await settleAll(lists)).flat());
    });
  }

  file(context: FileContext, location: Location, path: string, { refresh }: Freshness): Promise<LocalFile | undefined> {
    const { repository } = location;
    return this.#files.get(context, `${refresh} ${repository.location}/${path}`, () =>
      repository.fetch(context, path, { changing: isChanging(location), refresh }),
    );
  }

  /** The error for a range that accepts none of the `known` versions. */
  rangeNotMet(module: ModuleVersion, known: readonly string[], role?: string): SlipwayError {
    const hint = known.length > 0 ? ` Its versions are ${known.slice(-MOST_VERSIONS_SHOWN).join(', ')}.` : '';
    return this.#notFound(`Cannot find ${labelWithRole(module, role)}.${hint}`, this.#repositories);
  }

  fileNotFound({ module, repository }: Location, path: string): SlipwayError {
    return this.#notFound(`Cannot find the file ${path} of ${labelOf(module)}.`, [repository]);
  }

  #notFound(message: string, tried: readonly Repository[]): SlipwayError {
    if (tried.length === 0) {
      const remedy = 'No repository is declared; add one with repositories.maven().';
      return new SlipwayError('MODULE_NOT_FOUND', `${message} ${remedy}`);
    }
    const lines = [message, `  Tried: ${tried.map(({ location }) => location).join(', ')}`];
    if (this.#isOffline) lines.push('  In offline mode, only what is in the cache counts for a server.');
    return new SlipwayError('MODULE_NOT_FOUND', lines.join('\n'));
  }
}

/** The version in the name of one of a module's files: that of the build, for a snapshot. */
export function builtVersion({ module, build }: Location, artifact: Artifact = POM): string {
  return build?.versionOf(artifact) ?? module.version;
}

export function pathOf(location: Location, artifact: Artifact): string {
  return artifactPath({ ...location.module, version: builtVersion(location, artifact) }, artifact);
}

async function locateIn(
  context: FileContext,
  repository: Repository,
  module: ModuleVersion,
  { refresh }: Freshness,
): Promise<LocatedModule | undefined> {
  const build = isSnapshot(module.version) ? await latestBuild(context, repository, module, { refresh }) : undefined;
  const location = { module, repository, build };
  const options = { changing: isChanging(location), refresh, parse: readPom };
  const writtenPom = await fetchParsed(context, repository, pathOf(location, POM), options);
  return writtenPom && { ...location, writtenPom };
}

/** A snapshot without numbered builds is replaced under the same name. */
export function isChanging({ module, build }: Location): boolean {
  return isSnapshot(module.version) && !build;
}

function labelWithRole(module: ModuleVersion, role: string | undefined): string {
  return role ? `${labelOf(module)}, ${role}` : labelOf(module);
}
