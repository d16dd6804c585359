// A repository in a folder. Its files are used where they are.
import type { FileSystem } from '../../adapters/file-system.js';
import { digestOfStream } from '../../bytes/digest.js';
import { writeAtomically } from '../../files/atomic-write.js';
import type { FileContext } from '../../files/file-context.js';
import { childPath } from '../../files/paths.js';
import { METADATA_FILE } from '../coordinates.js';
import { findChecksum, verifyChecksum } from './checksums.js';
import { checkSize, type FetchOptions, type LocalFile, type Repository } from './repository.js';

export class FolderRepository implements Repository {
  /** The second is what `mvn install` writes. */
  readonly metadataFiles = [METADATA_FILE, 'maven-metadata-local.xml'];

  constructor(readonly location: string) {}

  async fetch({ fs }: FileContext, path: string, options: FetchOptions = {}): Promise<LocalFile | undefined> {
    const file = childPath(this.location, path);
    const stat = await fs.stat(file);
    if (stat?.type !== 'file') return undefined;
    checkSize(file, stat.size, options.maxBytes);

    const checksum = await findChecksum((extension) => readIfThere(fs, `${file}.${extension}`));
    if (checksum && !options.unchecked) {
      verifyChecksum(file, checksum, await digestOfStream(fs.readStream(file), checksum.algorithm));
    }
    return hashedOnDemand(fs, file);
  }

  async subfolders({ fs }: FileContext, path: string): Promise<string[]> {
    const folder = childPath(this.location, path);
    const stat = await fs.stat(folder);
    if (stat?.type !== 'directory') return [];
    const entries = await fs.readdir(folder);
    return entries.filter((entry) => entry.type !== 'file').map((entry) => entry.name);
  }

  put({ fs }: FileContext, path: string, content: Uint8Array): Promise<void> {
    return writeAtomically(fs, childPath(this.location, path), content);
  }

  /** A folder has no cache. */
  async forget(): Promise<void> {}
}

async function readIfThere(fs: FileSystem, path: string): Promise<Uint8Array | undefined> {
  return (await fs.stat(path)) ? fs.readFile(path) : undefined;
}

/** Only a lock file needs the digest. */
function hashedOnDemand(fs: FileSystem, path: string): LocalFile {
  let digest: Promise<string> | undefined;
  function sha256(): Promise<string> {
    digest ??= digestOfStream(fs.readStream(path));
    return digest;
  }
  return { path, sha256 };
}
