import { SlipwayError } from '../../errors/slipway-error.js';
import type { FileContext } from '../../files/file-context.js';
import {
  artifactOf,
  artifactPath,
  idOf,
  isSnapshot,
  labelOf,
  POM,
  type Artifact,
  type ModuleName,
  type ModuleRequest,
  type ModuleVersion,
} from '../coordinates.js';
import { effectivePom, extendChain, type EffectivePom, type PomSource } from '../pom/effective-pom.js';
import { Memo, settleAll } from '../memo.js';
import { latestBuild, listVersions, type SnapshotBuild } from '../repositories/metadata.js';
import { readPom, type Pom } from '../pom/pom.js';
import { fetchXml, type LocalFile, type Repository } from '../repositories/repository.js';
import { isRange, rangeAccepts, sortVersions } from '../versions.js';

interface Found {
  readonly module: ModuleVersion;
  readonly repository: Repository;
  readonly build: SnapshotBuild | undefined;
  readonly written: Pom;
}

/** A module, and the repository from which all its files come. */
export interface FoundModule extends Found {
  readonly pom: EffectivePom;
}

export interface ModuleFile extends LocalFile {
  /** The path within a repository. */
  readonly name: string;
}

interface FinderOptions {
  readonly repositories: readonly Repository[];
  readonly offline: boolean;
  /** Asked only if a profile depends on it. */
  readonly jdkVersion: (context: FileContext) => Promise<string | undefined>;
}

/** Finds modules in a list of repositories, and remembers them for one run. */
export class ModuleFinder {
  readonly #options: FinderOptions;
  readonly #found = new Memo<string, Found>();
  readonly #modules = new Memo<string, FoundModule>();
  readonly #versions = new Memo<string, string[]>();
  readonly #files = new Memo<string, LocalFile | undefined>();
  readonly #imports = new Map<string, EffectivePom>();

  constructor(options: FinderOptions) {
    this.#options = options;
  }

  /** Reads a module. If it has moved to another version of itself, that one is given. */
  module(context: FileContext, module: ModuleVersion): Promise<FoundModule> {
    return this.#modules.get(context, labelOf(module), async () => {
      let found = await this.#read(context, module);
      for (let chain: readonly string[] = [labelOf(module)]; ;) {
        const { relocation } = found.pom;
        if (!relocation || idOf(relocation) !== idOf(module)) return found;
        if (['', found.module.version].includes(relocation.version)) {
          return { ...found, pom: { ...found.pom, relocation: undefined } };
        }
        chain = extendChain('relocations', chain, labelOf(relocation));
        found = await this.#read(context, relocation);
      }
    });
  }

  /** The highest version in all of the ranges; `undefined` if there is none. */
  async highest(context: FileContext, module: ModuleName, ranges: readonly string[]): Promise<string | undefined> {
    const exact = ranges.map((range) => /^\[\s*([^,\s]+)\s*\]$/.exec(range)?.[1]).find(Boolean);
    const pick = (versions: readonly string[]): string | undefined =>
      versions.findLast((version) => ranges.every((range) => rangeAccepts(range, version)));
    const versions = await this.#listVersions(context, module, false);
    // An exact range names its version, so it works where a server has no metadata.
    if (exact) return pick(versions) ?? pick([exact]);
    const isKnown = ranges.every((range) => versions.some((version) => rangeAccepts(range, version)));
    return pick(isKnown ? versions : await this.#listVersions(context, module, true));
  }

  /** The version itself, or the highest in a range. */
  async exactVersion(context: FileContext, module: ModuleVersion, role?: string): Promise<string> {
    const version = isRange(module.version) ? await this.highest(context, module, [module.version]) : module.version;
    if (version !== undefined) return version;
    const known = await this.#listVersions(context, module, true);
    throw this.#notFound(
      `${labelOf(module)}${role ? `, ${role}` : ''}`,
      this.#options.repositories,
      known.length > 0 ? ` Its versions are ${known.slice(-20).join(', ')}.` : '',
    );
  }

  /** The file that a request means; `undefined` for a module that is only a POM. */
  async file(
    context: FileContext,
    found: FoundModule,
    request: Pick<ModuleRequest, 'classifier' | 'type'>,
  ): Promise<ModuleFile | undefined> {
    if (request.type === 'pom') return undefined;
    const { module, repository, build, pom } = found;
    const isPlain = request.classifier === '' && ['', 'jar'].includes(request.type);
    const isOptional = isPlain && pom.packaging === 'pom';
    const artifacts = [
      artifactOf(request),
      ...(isPlain && !isOptional ? [artifactOf({ classifier: '', type: pom.packaging })] : []),
    ];
    const names = [...new Set(artifacts.map((artifact) => pathOf(module, build, artifact)))];
    for (const refresh of isOptional ? [false] : [false, true]) {
      for (const name of names) {
        const file = await this.#files.get(context, `${refresh} ${repository.location}/${name}`, () =>
          repository.fetch(context, name, { changing: isSnapshot(module.version) && !build, refresh }),
        );
        if (file) return { ...file, name };
      }
    }
    if (isOptional) return undefined;
    throw this.#notFound(`the file ${names[0]} of ${labelOf(module)}`, [repository]);
  }

  async #read(context: FileContext, module: ModuleVersion): Promise<FoundModule> {
    const source: PomSource = {
      read: async (other, role) =>
        (await this.#find(context, { ...other, version: await this.exactVersion(context, other, role) }, role)).written,
      jdkVersion: () => this.#options.jdkVersion(context),
      imports: this.#imports,
    };
    const found = await this.#find(context, module);
    return { ...found, pom: await effectivePom(found.written, source, [labelOf(module)]) };
  }

  #find(context: FileContext, { group, name, version }: ModuleVersion, role?: string): Promise<Found> {
    const module = { group, name, version };
    return this.#found.get(context, labelOf(module), async () => {
      // The second round asks again where the cache remembers a miss, so that what was just published is found.
      for (const refresh of [false, true]) {
        for (const repository of this.#options.repositories) {
          const build = isSnapshot(version) ? await latestBuild(context, repository, module, { refresh }) : undefined;
          const written = await fetchXml(
            context,
            repository,
            pathOf(module, build, POM),
            { changing: isSnapshot(version) && !build, refresh },
            readPom,
          );
          if (written) return { module, repository, build, written };
        }
      }
      throw this.#notFound(`${labelOf(module)}${role ? `, ${role}` : ''}`, this.#options.repositories);
    });
  }

  #listVersions(context: FileContext, module: ModuleName, refresh: boolean): Promise<string[]> {
    return this.#versions.get(context, `${refresh} ${idOf(module)}`, async () => {
      return sortVersions(
        (
          await settleAll(
            this.#options.repositories.map((repository) => listVersions(context, repository, module, { refresh })),
          )
        ).flat(),
      );
    });
  }

  #notFound(what: string, tried: readonly Repository[], hint = ''): SlipwayError {
    const offline = this.#options.offline ? '\n  In offline mode, only what is in the cache counts for a server.' : '';
    const where =
      tried.length === 0
        ? ' No repository is declared; add one with repositories.maven().'
        : `\n  Tried: ${tried.map(({ location }) => location).join(', ')}${offline}`;
    return new SlipwayError('MODULE_NOT_FOUND', `Cannot find ${what}.${hint}${where}`);
  }
}

/** The version that names a module's files: that of the build for a snapshot. */
export function builtVersion({ module, build }: FoundModule): string {
  return build?.versionOf(POM) ?? module.version;
}

function pathOf(module: ModuleVersion, build: SnapshotBuild | undefined, artifact: Artifact): string {
  return artifactPath({ ...module, version: build?.versionOf(artifact) ?? module.version }, artifact);
}
