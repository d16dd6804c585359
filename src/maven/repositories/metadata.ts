// maven-metadata.xml: the versions of a module, and the builds of a snapshot.
import type { FileContext } from '../../files/file-context.js';
import {
  isSafePart,
  moduleFolder,
  versionFolder,
  versionOfBuild,
  type Artifact,
  type ModuleName,
  type ModuleVersion,
} from '../coordinates.js';
import { parseXml, select, textAt, type XmlElement } from '../xml.js';
import { fetchParsed, type FetchOptions, type Repository } from './repository.js';

type MetadataOptions = Pick<FetchOptions, 'refresh' | 'unchecked'>;

export interface SnapshotBuild {
  readonly number: number;
  /** The version in the name of a file, such as `1.0-20240131.120000-3`. */
  versionOf(artifact: Artifact): string;
}

export async function listVersions(
  context: FileContext,
  repository: Repository,
  module: ModuleName,
  options: MetadataOptions,
): Promise<string[]> {
  const folder = moduleFolder(module);
  const versionings = await readVersionings(context, repository, folder, options);
  const listed = versionings.flatMap((versioning) => select(versioning, 'versions', 'version'));
  const versions = new Set(listed.map((element) => textAt(element)).filter(isSafePart));

  // A folder needs no metadata. Its subfolders with a POM are versions, and the rest belong to a longer group.
  for (const version of await repository.subfolders(context, folder)) {
    if (!isSafePart(version) || versions.has(version)) continue;
    const pom = await repository.fetch(context, `${folder}/${version}/${module.name}-${version}.pom`);
    if (pom) versions.add(version);
  }
  return [...versions];
}

/** The newest build of a snapshot; `undefined` if the repository keeps it under its plain name, or not at all. */
export async function latestBuild(
  context: FileContext,
  repository: Repository,
  module: ModuleVersion,
  options: MetadataOptions,
): Promise<SnapshotBuild | undefined> {
  const versionings = await readVersionings(context, repository, versionFolder(module), options);
  const versioning = versionings.find((element) => textAt(element, 'snapshot', 'timestamp') !== '');
  if (!versioning) return undefined;

  const timestamp = textAt(versioning, 'snapshot', 'timestamp');
  const buildNumber = textAt(versioning, 'snapshot', 'buildNumber');
  const newest = versionOfBuild(module.version, { timestamp, buildNumber });
  return {
    number: Number(buildNumber) || 0,
    versionOf: (artifact) => listedVersionOf(versioning, artifact) || newest,
  };
}

/** Each file of a snapshot may come from a build of its own. Empty if the metadata does not list the file. */
function listedVersionOf(versioning: XmlElement, { classifier, extension }: Artifact): string {
  const files = select(versioning, 'snapshotVersions', 'snapshotVersion');
  const isWanted = (file: XmlElement): boolean =>
    textAt(file, 'classifier') === classifier && textAt(file, 'extension') === extension;
  return textAt(files.find(isWanted), 'value');
}

/** The `<versioning>` of each metadata file in a folder. */
async function readVersionings(
  context: FileContext,
  repository: Repository,
  folder: string,
  options: MetadataOptions,
): Promise<XmlElement[]> {
  const read = (name: string): Promise<XmlElement | undefined> =>
    fetchParsed(context, repository, `${folder}/${name}`, { ...options, changing: true, parse: parseMetadata });
  const roots = await Promise.all(repository.metadataFiles.map(read));
  return roots.flatMap((root) => select(root, 'versioning'));
}

function parseMetadata(bytes: Uint8Array, source: string): Promise<XmlElement> {
  return parseXml(bytes, 'metadata', source);
}
