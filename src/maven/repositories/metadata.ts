// maven-metadata.xml: the versions of a module, and the builds of a snapshot.
import type { FileContext } from '../../files/file-context.js';
import {
  isSafePart,
  moduleFolder,
  versionFolder,
  type Artifact,
  type ModuleName,
  type ModuleVersion,
} from '../coordinates.js';
import { fetchXml, type FetchOptions, type Repository } from './repository.js';
import { parseXml, select, textAt, type XmlElement } from '../xml.js';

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
  const listed = (await readVersioning(context, repository, folder, options)).flatMap((versioning) =>
    select(versioning, 'versions', 'version'),
  );
  const versions = new Set(listed.map((version) => textAt(version)).filter(isSafePart));
  // A folder needs no metadata. Of its subfolders, only those with a POM are versions: the rest belong to a longer group.
  for (const version of await repository.subfolders(context, folder)) {
    if (
      isSafePart(version) &&
      !versions.has(version) &&
      (await repository.fetch(context, `${folder}/${version}/${module.name}-${version}.pom`))
    ) {
      versions.add(version);
    }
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
  const versioning = (await readVersioning(context, repository, versionFolder(module), options)).find((element) =>
    textAt(element, 'snapshot', 'timestamp'),
  );
  if (!versioning) return undefined;
  const number = textAt(versioning, 'snapshot', 'buildNumber');
  const newest = module.version.replace(/SNAPSHOT$/, `${textAt(versioning, 'snapshot', 'timestamp')}-${number}`);
  const files = select(versioning, 'snapshotVersions', 'snapshotVersion');
  return {
    number: Number(number) || 0,
    versionOf: ({ classifier, extension }) =>
      textAt(
        files.find((file) => textAt(file, 'classifier') === classifier && textAt(file, 'extension') === extension),
        'value',
      ) || newest,
  };
}

async function readVersioning(
  context: FileContext,
  repository: Repository,
  folder: string,
  options: MetadataOptions,
): Promise<XmlElement[]> {
  const read = (name: string): Promise<XmlElement | undefined> =>
    fetchXml(context, repository, `${folder}/${name}`, { ...options, changing: true }, (bytes, source) =>
      parseXml(bytes, 'metadata', source),
    );
  return (await Promise.all(repository.metadataFiles.map(read))).flatMap((root) => select(root, 'versioning'));
}
