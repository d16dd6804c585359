// What the resolver asks about a module: its effective POM, the version that a range comes to, and its files.
import type { FileContext } from '../../files/file-context.js';
import { artifactOf, idOf, labelOf, type FileKind, type ModuleName, type ModuleVersion } from '../coordinates.js';
import { Memo } from '../memo.js';
import { extendChain } from '../pom/chain.js';
import { effectivePom, type EffectivePom, type ImportSource } from '../pom/effective-pom.js';
import type { Pom } from '../pom/pom.js';
import type { LocalFile, Repository } from '../repositories/repository.js';
import { isRange, rangeAccepts, soleVersionOf } from '../versions.js';
import { pathOf, RepositorySearch, ROUNDS, type LocatedModule } from './repository-search.js';

export interface FoundModule extends LocatedModule {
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
  readonly #search: RepositorySearch;
  readonly #jdkVersion: FinderOptions['jdkVersion'];
  readonly #modules = new Memo<string, FoundModule>();
  readonly #imports = new Map<string, EffectivePom>();

  constructor(options: FinderOptions) {
    this.#search = new RepositorySearch(options);
    this.#jdkVersion = options.jdkVersion;
  }

  /** Reads a module. If it has moved to another version of itself, that one is given. */
  module(context: FileContext, module: ModuleVersion): Promise<FoundModule> {
    return this.#modules.get(context, labelOf(module), () => this.#readFollowing(context, module, []));
  }

  /** The highest version in all of the ranges; `undefined` if there is none. */
  async highest(context: FileContext, module: ModuleName, ranges: readonly string[]): Promise<string | undefined> {
    const pick = (versions: readonly string[]): string | undefined =>
      versions.findLast((version) => ranges.every((range) => rangeAccepts(range, version)));
    const listed = await this.#search.versions(context, module, { refresh: false });

    // A range such as [1.5] names its version, so it works where a server has no metadata.
    const named = ranges.map(soleVersionOf).find((version) => version !== undefined);
    if (named) return pick(listed) ?? pick([named]);

    const isEachRangeMet = ranges.every((range) => listed.some((version) => rangeAccepts(range, version)));
    return pick(isEachRangeMet ? listed : await this.#search.versions(context, module, { refresh: true }));
  }

  /** The version itself, or the highest in a range. `role` says who needs it, for messages. */
  async exactVersion(context: FileContext, module: ModuleVersion, role?: string): Promise<string> {
    if (!isRange(module.version)) return module.version;
    const version = await this.highest(context, module, [module.version]);
    if (version !== undefined) return version;
    const known = await this.#search.versions(context, module, { refresh: true });
    throw this.#search.rangeNotMet(module, known, role);
  }

  /** The file that a request means; `undefined` for a module that is only a POM. */
  async file(context: FileContext, found: FoundModule, kind: FileKind): Promise<ModuleFile | undefined> {
    if (kind.type === 'pom') return undefined;
    const { packaging } = found.pom;
    const isMainFile = kind.classifier === '' && (kind.type === '' || kind.type === 'jar');
    // A module that is packaged as a POM may still have a jar. Most have none, so a miss is not asked about again.
    const isOptional = isMainFile && packaging === 'pom';

    const names = new Set([pathOf(found, artifactOf(kind))]);
    if (isMainFile && !isOptional) names.add(pathOf(found, artifactOf({ classifier: '', type: packaging })));

    for (const round of ROUNDS) {
      for (const name of names) {
        const file = await this.#search.file(context, found, name, round);
        if (file) return { ...file, name };
      }
      if (isOptional) return undefined;
    }
    throw this.#search.fileNotFound(found, [...names][0]!);
  }

  /** `trail` holds the labels of the versions that were relocated to this one. */
  async #readFollowing(context: FileContext, module: ModuleVersion, trail: readonly string[]): Promise<FoundModule> {
    const chain = extendChain('relocations', trail, labelOf(module));
    const found = await this.#read(context, module);
    const { relocation } = found.pom;
    if (!relocation || idOf(relocation) !== idOf(module)) return found;

    const leadsToItself = relocation.version === '' || relocation.version === module.version;
    if (leadsToItself) return { ...found, pom: { ...found.pom, relocation: undefined } };
    return this.#readFollowing(context, relocation, chain);
  }

  async #read(context: FileContext, module: ModuleVersion): Promise<FoundModule> {
    const source: ImportSource = {
      read: (other, role) => this.#writtenPomOf(context, other, role),
      jdkVersion: () => this.#jdkVersion(context),
      imports: this.#imports,
    };
    const located = await this.#search.locate(context, module);
    return { ...located, pom: await effectivePom(located.writtenPom, source, [labelOf(module)]) };
  }

  async #writtenPomOf(context: FileContext, module: ModuleVersion, role: string): Promise<Pom> {
    const version = await this.exactVersion(context, module, role);
    const { writtenPom } = await this.#search.locate(context, { ...module, version }, role);
    return writtenPom;
  }
}
