// Chooses the variant of a module that a Java project on a standard JVM would get from Gradle.
import { SlipwayError } from '../../errors/slipway-error.js';
import { idOf, type ModuleName } from '../coordinates.js';
import type { Attributes, Variant } from './module-file.js';

/** A compile classpath leaves out what a module needs only at run time. */
export type Usage = 'compile' | 'runtime';

interface Consumer {
  readonly module: ModuleName;
  readonly usage: Usage;
  /** The Java release that the project is for. It is asked only if variants differ in that. */
  readonly javaRelease: () => Promise<number | undefined>;
}

const CATEGORY = 'org.gradle.category';
const USAGE = 'org.gradle.usage';
const JVM_VERSION = 'org.gradle.jvm.version';

/** The values that are accepted of each attribute, best first. A variant that lacks an attribute is accepted too. */
const ACCEPTED: Readonly<Record<string, readonly string[]>> = {
  [CATEGORY]: ['library'],
  'org.gradle.libraryelements': ['jar'],
  'org.gradle.jvm.environment': ['standard-jvm', 'android'],
  'org.jetbrains.kotlin.platform.type': ['jvm', 'androidJvm'],
  'org.gradle.dependency.bundling': ['external', 'embedded', 'shadowed'],
};

/** The names that end in `-jars` are those of Gradle 5. */
const RUNTIME_USAGES = ['java-runtime', 'java-runtime-jars'];
const USAGES = { runtime: RUNTIME_USAGES, compile: ['java-api', 'java-api-jars', ...RUNTIME_USAGES] };

/** Gives nothing for a module that is only a platform. It throws if no variant fits, or none fits best. */
export async function chooseVariant(variants: readonly Variant[], consumer: Consumer): Promise<Variant | undefined> {
  const accepted = Object.entries({ ...ACCEPTED, [USAGE]: USAGES[consumer.usage] });
  const isAccepted = ({ attributes }: Variant): boolean =>
    accepted.every(([name, values]) => !attributes.has(name) || values.includes(attributes.get(name)!));

  let candidates = variants.filter((variant) => isAccepted(variant) && isTheModuleItself(variant, consumer.module));
  if (candidates.length === 0) {
    if (variants.some(({ attributes }) => isPlatform(attributes))) return undefined;
    throw unusable(`none of its variants is a library for the JVM (${namesOf(variants)})`);
  }

  for (const [name, values] of accepted) candidates = best(candidates, (it) => rankOf(it.attributes.get(name), values));
  candidates = await bestForJava(candidates, consumer);
  candidates = best(candidates, ({ attributes }) => attributes.size);

  const areAlike = new Set(candidates.map(contentOf)).size === 1;
  if (!areAlike) throw unusable(`its variants ${namesOf(candidates)} differ in attributes that are not supported`);
  return candidates[0];
}

export function isPlatform(attributes: Attributes): boolean {
  return ['platform', 'enforced-platform'].includes(attributes.get(CATEGORY) ?? '');
}

/** Whether a dependency's attribute asks for what would be chosen anyway. */
export function isOurChoice(name: string, value: string): boolean {
  return ACCEPTED[name]?.[0] === value || name === USAGE || name === JVM_VERSION;
}

export function unusable(reason: string): SlipwayError {
  return new SlipwayError('INVALID_METADATA', `In its module metadata, ${reason}.`);
}

/** A variant with other capabilities is an extra, such as the module's test fixtures. */
function isTheModuleItself({ capabilities }: Variant, module: ModuleName): boolean {
  return capabilities.length === 0 || capabilities.some((capability) => idOf(capability) === idOf(module));
}

/** A variant that does not say comes after the best value, and before the others. */
function rankOf(value: string | undefined, values: readonly string[]): number {
  return value === undefined ? 0.5 : values.indexOf(value);
}

/** The newest that the project's Java can run, or else the oldest. */
async function bestForJava(candidates: Variant[], { javaRelease }: Consumer): Promise<Variant[]> {
  const versionOf = ({ attributes }: Variant): number => Number(attributes.get(JVM_VERSION)) || 0;
  if (new Set(candidates.map(versionOf)).size === 1) return candidates;

  const release = (await javaRelease()) ?? 0;
  const runnable = candidates.filter((variant) => versionOf(variant) <= release);
  return runnable.length > 0 ? best(runnable, (variant) => -versionOf(variant)) : best(candidates, versionOf);
}

/** Those with the lowest rank. */
function best(variants: readonly Variant[], rank: (variant: Variant) => number): Variant[] {
  const lowest = Math.min(...variants.map(rank));
  return variants.filter((variant) => rank(variant) === lowest);
}

function contentOf({ availableAt, dependencies, fileUrls }: Variant): string {
  return JSON.stringify([availableAt, dependencies, fileUrls]);
}

function namesOf(variants: readonly Variant[]): string {
  return variants.map(({ name }) => name).join(', ');
}
