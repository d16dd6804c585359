// What the resolver asks about a module: its POM and variants, the version that a range comes to, and its files.
import { codeOf } from '../../errors/describe.js';
import type { FileContext } from '../../files/file-context.js';
import {
  artifactOf,
  idOf,
  isMainJar,
  labelOf,
  type FileKind,
  type ModuleName,
  type ModuleVersion,
} from '../coordinates.js';
import { Memo } from '../memo.js';
import { extendChain } from '../pom/chain.js';
import { effectivePom, type EffectivePom, type ImportSource } from '../pom/effective-pom.js';
import type { Machine } from '../pom/machine.js';
import type { Pom } from '../pom/pom.js';
import { withoutPreviews } from '../previews.js';
import { fetchParsed, type LocalFile, type Repository } from '../repositories/repository.js';
import { readModuleFile, type Variant } from '../variants/module-file.js';
import { isRange, rangeAccepts, soleVersionOf } from '../versions.js';
import { isChanging, pathOf, RepositorySearch, ROUNDS, type LocatedModule } from './repository-search.js';
import type { RuleSet } from './rule-sets.js';

export interface FoundModule extends LocatedModule {
  readonly pom: EffectivePom;
}

export interface ModuleFile extends LocalFile {
  /** The path within a repository. */
  readonly name: string;
}

export interface FinderOptions {
  readonly repositories: readonly Repository[];
  readonly offline: boolean;
  readonly rules: RuleSet;
  // These are asked only if a profile or a variant depends on them.
  readonly jdkVersion: (context: FileContext) => Promise<string | undefined>;
  readonly javaRelease: (context: FileContext) => Promise<number | undefined>;
  readonly machine: (context: FileContext) => Machine;
}

const MAIN_JAR = { classifier: '', extension: 'jar' };
const MODULE_FILE = { classifier: '', extension: 'module' };

/** Finds modules in a list of repositories, and remembers them for one run. */
export class ModuleFinder {
  readonly rules: RuleSet;
  readonly javaRelease: FinderOptions['javaRelease'];
  readonly #options: FinderOptions;
  readonly #search: RepositorySearch;
  readonly #modules = new Memo<string, FoundModule>();
  readonly #variants = new Memo<string, Variant[] | undefined>();
  readonly #imports = new Map<string, EffectivePom>();

  constructor(options: FinderOptions) {
    this.rules = options.rules;
    this.javaRelease = options.javaRelease;
    this.#options = options;
    this.#search = new RepositorySearch(options);
  }

  /** Reads a module. If it has moved to another version of itself, that one is given. */
  module(context: FileContext, module: ModuleVersion): Promise<FoundModule> {
    return this.#modules.get(context, labelOf(module), () => this.#readFollowing(context, module, []));
  }

  /** Those in the module metadata that a POM announces; `undefined` if there is none. */
  async variantsOf(context: FileContext, found: FoundModule): Promise<Variant[] | undefined> {
    if (!this.rules.readsModuleMetadata || !found.writtenPom.announcesModuleFile) return undefined;
    const options = { changing: isChanging(found), parse: readModuleFile };
    return this.#variants.get(context, labelOf(found.module), () =>
      fetchParsed(context, found.repository, pathOf(found, MODULE_FILE), options),
    );
  }

  async isJarCached(context: FileContext, found: FoundModule): Promise<boolean> {
    return (await found.repository.fetch(context, pathOf(found, MAIN_JAR), { isCachedOnly: true })) !== undefined;
  }

  /** The highest version in all of the ranges; `undefined` if there is none. */
  async highest(context: FileContext, module: ModuleName, ranges: readonly string[]): Promise<string | undefined> {
    const isAccepted = (version: string): boolean => ranges.every((range) => rangeAccepts(range, version));
    const pick = (versions: readonly string[]): string | undefined =>
      withoutPreviews(versions.filter(isAccepted)).at(-1);

    // A range such as [1.5] names its version, so it needs no list, unless the version is spelt in another way there.
    const named = ranges.map(soleVersionOf).find((version) => version !== undefined);
    if (named && (await this.#exists(context, { ...module, version: named }))) return pick([named]);
    const listed = await this.#search.versions(context, module, { refresh: false });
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
    const isMainFile = isMainJar(kind);
    // A module that is packaged as a POM may still have a jar. Most have none, so a miss is not asked about again.
    const isOptional = isMainFile && packaging === 'pom';

    const names = new Set([pathOf(found, artifactOf(kind))]);
    if (isMainFile && !isOptional) names.add(pathOf(found, artifactOf({ classifier: '', type: packaging })));

    return this.#firstOf(context, found, [...names], { isOptional });
  }

  /** A file that a variant names, by its path in the repository. */
  async fileAt(context: FileContext, found: FoundModule, name: string): Promise<ModuleFile | undefined> {
    return this.#firstOf(context, found, [name], { isOptional: false });
  }

  async #firstOf(
    context: FileContext,
    found: FoundModule,
    names: readonly string[],
    { isOptional }: { isOptional: boolean },
  ): Promise<ModuleFile | undefined> {
    for (const round of ROUNDS) {
      for (const name of names) {
        const file = await this.#search.file(context, found, name, round);
        if (file) return { ...file, name };
      }
      if (isOptional) return undefined;
    }
    throw this.#search.fileNotFound(found, names[0]!);
  }

  async #exists(context: FileContext, module: ModuleVersion): Promise<boolean> {
    try {
      await this.#search.locate(context, module);
      return true;
    } catch (error) {
      if (codeOf(error) === 'MODULE_NOT_FOUND') return false;
      throw error;
    }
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
      jdkVersion: () => this.#options.jdkVersion(context),
      machine: this.rules.knowsMachine ? this.#options.machine(context) : undefined,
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
