// Puts a module in a repository, in the layout that Maven deploys.
import { digestOf } from '../../bytes/digest.js';
import type { FileContext } from '../../files/file-context.js';
import {
  artifactPath,
  isSnapshot,
  METADATA_FILE,
  moduleFolder,
  POM,
  versionFolder,
  versionOfBuild,
  type Artifact,
  type ModuleVersion,
} from '../coordinates.js';
import { settleAll } from '../memo.js';
import { sortVersions } from '../versions.js';
import { writeXml, type XmlData } from '../xml.js';
import { CHECKSUM_ALGORITHMS } from './checksums.js';
import { latestBuild, listVersions } from './metadata.js';
import type { Repository } from './repository.js';

interface Publication extends ModuleVersion {
  readonly pom: string;
  readonly files: readonly (Artifact & { readonly content: Uint8Array })[];
}

interface RepositoryFile {
  readonly path: string;
  readonly content: Uint8Array;
}

/** A type rather than an interface, because it is also written as XML. */
type NewBuild = { readonly timestamp: string; readonly buildNumber: string };

/** A run that was cut off between the metadata and its checksums must not stand in the way of the next. */
const TO_REPLACE = { refresh: true, unchecked: true };

/** The files go first, then the POM, then the metadata: a reader never finds a module whose files are not there yet. */
export async function publishModule(
  context: FileContext,
  repository: Repository,
  publication: Publication,
): Promise<void> {
  const updated = compactTime(context.clock.now());
  const earlierVersions = await listVersions(context, repository, publication, TO_REPLACE);

  const files: RepositoryFile[] = [];
  if (isSnapshot(publication.version)) {
    const previous = await latestBuild(context, repository, publication, TO_REPLACE);
    const build = {
      timestamp: `${updated.slice(0, 8)}.${updated.slice(8)}`,
      buildNumber: String((previous?.number ?? 0) + 1),
    };
    files.push(...artifactFiles(publication, versionOfBuild(publication.version, build)));
    files.push(snapshotMetadata(publication, build, updated));
  } else {
    files.push(...artifactFiles(publication, publication.version));
  }
  files.push(moduleMetadata(publication, earlierVersions, updated));

  for (const file of files) await putWithChecksums(context, repository, file);
}

/** In UTC, as in `20240131120000`. */
function compactTime(ms: number): string {
  return new Date(ms).toISOString().replace(/\D/g, '').slice(0, 14);
}

/** `version` is the one in the files' names. */
function artifactFiles({ group, name, files, pom }: Publication, version: string): RepositoryFile[] {
  const artifacts = [...files, { ...POM, content: Buffer.from(pom) }];
  return artifacts.map((artifact) => ({
    path: artifactPath({ group, name, version }, artifact),
    content: artifact.content,
  }));
}

function snapshotMetadata(publication: Publication, build: NewBuild, updated: string): RepositoryFile {
  const { version, files } = publication;
  const value = versionOfBuild(version, build);
  const snapshotVersion = [...files, POM].map(({ classifier, extension }) => ({
    classifier,
    extension,
    value,
    updated,
  }));
  const versioning = { snapshot: build, lastUpdated: updated, snapshotVersions: { snapshotVersion } };
  return metadataFile(publication, versionFolder(publication), { version, versioning });
}

function moduleMetadata(publication: Publication, earlierVersions: readonly string[], updated: string): RepositoryFile {
  const versions = sortVersions([...earlierVersions, publication.version]);
  const versioning = {
    latest: versions.at(-1),
    release: versions.findLast((version) => !isSnapshot(version)),
    versions: { version: versions },
    lastUpdated: updated,
  };
  return metadataFile(publication, moduleFolder(publication), { versioning });
}

function metadataFile({ group, name }: Publication, folder: string, data: XmlData): RepositoryFile {
  const text = writeXml('metadata', { groupId: group, artifactId: name, ...data });
  return { path: `${folder}/${METADATA_FILE}`, content: Buffer.from(text) };
}

async function putWithChecksums(context: FileContext, repository: Repository, file: RepositoryFile): Promise<void> {
  const { path, content } = file;
  context.signal.throwIfAborted();
  context.progress(`Publishing ${path}`);
  await repository.put(context, path, content);

  const putChecksum = (algorithm: string): Promise<void> =>
    repository.put(context, `${path}.${algorithm}`, Buffer.from(digestOf(content, algorithm)));
  await settleAll(CHECKSUM_ALGORITHMS.map(putChecksum));
}
