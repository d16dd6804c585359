// Puts a module in a repository, in the layout that Maven deploys.
import { digestOf } from '../../bytes/digest.js';
import type { FileContext } from '../../files/file-context.js';
import { CHECKSUM_ALGORITHMS } from './checksums.js';
import {
  artifactPath,
  isSnapshot,
  METADATA_FILE,
  moduleFolder,
  POM,
  versionFolder,
  type Artifact,
  type ModuleVersion,
} from '../coordinates.js';
import { settleAll } from '../memo.js';
import { latestBuild, listVersions } from './metadata.js';
import type { Repository } from './repository.js';
import { sortVersions } from '../versions.js';
import { writeXml, type XmlData } from '../xml.js';

interface Publication extends ModuleVersion {
  readonly pom: string;
  readonly files: readonly (Artifact & { readonly content: Uint8Array })[];
}

/** A run that was cut off between the metadata and its checksums must not stand in the way of the next. */
const TO_REPLACE = { refresh: true, unchecked: true };

/** The files go first, then the POM, then the metadata: a reader never finds a module whose files are not there yet. */
export async function publishModule(
  context: FileContext,
  repository: Repository,
  publication: Publication,
): Promise<void> {
  const { group, name, version } = publication;
  const updated = new Date(context.clock.now()).toISOString().replace(/\D/g, '').slice(0, 14);
  const versions = sortVersions([...(await listVersions(context, repository, publication, TO_REPLACE)), version]);
  const snapshot = isSnapshot(version) && {
    timestamp: `${updated.slice(0, 8)}.${updated.slice(8)}`,
    buildNumber: String(((await latestBuild(context, repository, publication, TO_REPLACE))?.number ?? 0) + 1),
  };
  const built = snapshot ? version.replace(/SNAPSHOT$/, `${snapshot.timestamp}-${snapshot.buildNumber}`) : version;
  const files = [...publication.files, { ...POM, content: Buffer.from(publication.pom) }];
  const putMetadata = (folder: string, data: XmlData): Promise<void> =>
    put(
      context,
      repository,
      `${folder}/${METADATA_FILE}`,
      Buffer.from(writeXml('metadata', { groupId: group, artifactId: name, ...data })),
    );

  for (const file of files) {
    await put(context, repository, artifactPath({ group, name, version: built }, file), file.content);
  }
  if (snapshot) {
    const snapshotVersion = files.map(({ classifier, extension }) => ({
      classifier,
      extension,
      value: built,
      updated,
    }));
    await putMetadata(versionFolder(publication), {
      version,
      versioning: { snapshot, lastUpdated: updated, snapshotVersions: { snapshotVersion } },
    });
  }
  await putMetadata(moduleFolder(publication), {
    versioning: {
      latest: versions.at(-1),
      release: versions.findLast((other) => !isSnapshot(other)),
      versions: { version: versions },
      lastUpdated: updated,
    },
  });
}

async function put(context: FileContext, repository: Repository, path: string, content: Uint8Array): Promise<void> {
  context.signal.throwIfAborted();
  context.progress(`Publishing ${path}`);
  await repository.put(context, path, content);
  await settleAll(
    CHECKSUM_ALGORITHMS.map((algorithm) =>
      repository.put(context, `${path}.${algorithm}`, Buffer.from(digestOf(content, algorithm))),
    ),
  );
}
