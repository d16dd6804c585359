// Gradle's module metadata, the `.module` file beside a POM, as far as it is written for a JVM to read.
import { messageOf, show } from '../../errors/describe.js';
import { SlipwayError } from '../../errors/slipway-error.js';
import { decodeText } from '../../files/decode-text.js';
import type { FileKind, ModuleName, ModuleVersion } from '../coordinates.js';

/** Values are compared as text, though some are written as numbers. */
export type Attributes = ReadonlyMap<string, string>;

/** A dependency, or a constraint on the version of a module. */
export interface VariantRequest extends ModuleName, FileKind {
  readonly requires: string;
  readonly strictly: string;
  readonly prefers: string;
  readonly rejects: readonly string[];
  readonly excludes: readonly ModuleName[];
  readonly attributes: Attributes;
  readonly capabilities: readonly ModuleName[];
}

/** One way to use a module, such as for compiling on Android. */
export interface Variant {
  readonly name: string;
  readonly attributes: Attributes;
  readonly capabilities: readonly ModuleName[];
  /** The module that holds the variant, if another does. */
  readonly availableAt: ModuleVersion | undefined;
  readonly dependencies: readonly VariantRequest[];
  readonly constraints: readonly VariantRequest[];
  /** Relative to the metadata. */
  readonly fileUrls: readonly string[];
}

type Fields = Readonly<Record<string, unknown>>;

export async function readModuleFile(bytes: Uint8Array, source: string): Promise<Variant[]> {
  try {
    const { formatVersion, variants } = fieldsOf(JSON.parse(decodeText(bytes)));
    if (!/^1\.\d+$/.test(textOf(formatVersion))) {
      throw new Error(`its formatVersion is ${show(formatVersion)}, not 1.x`);
    }
    return listOf(variants, variantOf);
  } catch (cause) {
    throw new SlipwayError('INVALID_METADATA', `Cannot read ${source}: ${messageOf(cause)}.`, { cause });
  }
}

function variantOf(variant: Fields): Variant {
  const elsewhere = variant['available-at'] === undefined ? undefined : fieldsOf(variant['available-at']);
  return {
    name: textOf(variant.name),
    attributes: attributesOf(variant.attributes),
    capabilities: listOf(variant.capabilities, capabilityOf),
    availableAt: elsewhere && { ...moduleNameOf(elsewhere), version: textOf(elsewhere.version) },
    dependencies: listOf(variant.dependencies, requestOf),
    constraints: listOf(variant.dependencyConstraints, requestOf),
    fileUrls: listOf(variant.files, (file) => textOf(file.url ?? file.name)),
  };
}

function requestOf(request: Fields): VariantRequest {
  const version = fieldsOf(request.version);
  const artifact = fieldsOf(fieldsOf(request.thirdPartyCompatibility).artifactSelector);
  return {
    ...moduleNameOf(request),
    classifier: textOf(artifact.classifier),
    type: textOf(artifact.extension ?? artifact.type),
    requires: textOf(version.requires),
    strictly: textOf(version.strictly),
    prefers: textOf(version.prefers),
    rejects: [version.rejects ?? []].flat().map(textOf),
    excludes: listOf(request.excludes, (module) => moduleNameOf({ group: '*', module: '*', ...module })),
    attributes: attributesOf(request.attributes),
    capabilities: listOf(request.requestedCapabilities, capabilityOf),
  };
}

function moduleNameOf({ group, module }: Fields): ModuleName {
  return { group: textOf(group), name: textOf(module) };
}

function capabilityOf({ group, name }: Fields): ModuleName {
  return { group: textOf(group), name: textOf(name) };
}

function attributesOf(value: unknown): Attributes {
  return new Map(Object.entries(fieldsOf(value)).map(([name, text]) => [name, textOf(text)]));
}

// Each of these takes what is left out as empty.

function listOf<T>(value: unknown, read: (item: Fields) => T): T[] {
  const items = value ?? [];
  if (!Array.isArray(items)) throw new Error(`${show(value)} stands where a list belongs`);
  return items.map((item) => read(fieldsOf(item)));
}

function fieldsOf(value: unknown): Fields {
  const fields = value ?? {};
  if (typeof fields !== 'object' || Array.isArray(fields)) {
    throw new Error(`${show(value)} stands where an object belongs`);
  }
  return fields as Fields;
}

function textOf(value: unknown): string {
  if (typeof value === 'string' || typeof value === 'number' || typeof value === 'boolean') return String(value);
  if (value === undefined || value === null) return '';
  throw new Error(`${show(value)} stands where text belongs`);
}
