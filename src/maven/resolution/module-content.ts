// What a module brings onto a classpath, by its module metadata if it has some that can be used, and else by its POM.
import { posix } from 'node:path';
import { codeOf, messageOf, show } from '../../errors/describe.js';
import type { FileContext } from '../../files/file-context.js';
import { baseVersion, idOf, isSafePart, labelOf, versionFolder, type ModuleVersion } from '../coordinates.js';
import { chooseVariant, isOurChoice, isPlatform, unusable, type Usage } from '../variants/choose-variant.js';
import type { Variant, VariantRequest } from '../variants/module-file.js';
import type { Constraint, Dependency, ModuleContent } from './graph.js';
import { contentOfPom } from './module-dependencies.js';
import type { FoundModule, ModuleFinder } from './module-finder.js';
import { pathOf } from './repository-search.js';

export async function contentOf(
  context: FileContext,
  finder: ModuleFinder,
  found: FoundModule,
  usage: Usage,
): Promise<ModuleContent> {
  try {
    const variants = await finder.variantsOf(context, found);
    const consumer = { module: found.module, usage, javaRelease: () => finder.javaRelease(context) };
    const variant = variants && (await chooseVariant(variants, consumer));
    return variant ? contentOfVariant(variant, found) : contentOfPom(found, usage);
  } catch (error) {
    // A release that was cached without its metadata must not need the server now.
    const isCachedWithout = codeOf(error) === 'REQUEST_FAILED' && (await finder.isJarCached(context, found));
    if (codeOf(error) !== 'INVALID_METADATA' && !isCachedWithout) throw error;

    const content = contentOfPom(found, usage);
    const warning = `${labelOf(found.module)} is read from its POM alone. ${messageOf(error)}`;
    return { ...content, warnings: [warning, ...content.warnings] };
  }
}

function contentOfVariant(variant: Variant, found: FoundModule): ModuleContent {
  if (variant.availableAt) {
    const target = { ...variant.availableAt, classifier: '', type: '' };
    const dependencies = [{ target, exclusions: [], isNewName: true }];
    return { dependencies, constraints: [], platforms: [], files: [], warnings: [] };
  }
  const platforms = variant.dependencies.filter(({ attributes }) => isPlatform(attributes));
  return {
    dependencies: variant.dependencies.filter((request) => !platforms.includes(request)).map(dependencyOf),
    constraints: variant.constraints.map(constraintOf),
    platforms: platforms.map((request) => ({ ...request, version: wantedBy(request) || request.prefers })),
    files: variant.fileUrls.map((url) => pathOfUrl(url, found)),
    warnings: [],
  };
}

function dependencyOf(request: VariantRequest): Dependency {
  const { group, name, classifier, type, excludes } = request;
  const capability = request.capabilities.find((other) => idOf(other) !== idOf(request));
  const attribute = [...request.attributes].find(([key, value]) => !isOurChoice(key, value));
  const special = capability ? `the capability ${idOf(capability)}` : attribute?.join(' = ');
  if (special) throw unusable(`the dependency on ${idOf(request)} asks for ${special}, which is not supported`);

  const constraint = constraintOf(request);
  return { target: { group, name, version: constraint.version, classifier, type }, exclusions: excludes, constraint };
}

function constraintOf(request: VariantRequest): Constraint {
  const { group, name, prefers, strictly, rejects } = request;
  const version = wantedBy(request);
  return { group, name, version, prefers, isStrict: strictly !== '', rejects: rejects.map(inMavensNotation) };
}

function wantedBy({ strictly, requires }: VariantRequest): string {
  return inMavensNotation(strictly || requires);
}

/** Gradle also writes an open end as `]1,2[`. */
function inMavensNotation(version: string): string {
  return version.replace(/^\]/, '(').replace(/\[$/, ')');
}

/** The path of a variant's file within its repository. */
function pathOfUrl(url: string, found: FoundModule): string {
  const artifact = artifactNamed(url, found.module);
  // The metadata of a snapshot names its files without the number of their build.
  if (artifact) return pathOf(found, artifact);

  const path = posix.join(versionFolder(found.module), url);
  if (!url.startsWith('/') && path.split('/').every(isSafePart)) return path;
  throw unusable(`the file ${show(url)} is not a path within the repository`);
}

function artifactNamed(url: string, module: ModuleVersion): { classifier: string; extension: string } | undefined {
  const stem = `${module.name}-${baseVersion(module.version)}`;
  const ending = url.startsWith(stem) ? /^(?:-([\w-]+))?\.(\w+)$/.exec(url.slice(stem.length)) : null;
  return ending ? { classifier: ending[1] ?? '', extension: ending[2]! } : undefined;
}
