import { writeAtomically } from '../../files/atomic-write.js';
import { digestOfStream } from '../../bytes/digest.js';
import type { FileContext } from '../../files/file-context.js';
import { childPath } from '../../files/paths.js';
import { findChecksum, verifyChecksum } from './checksums.js';
import { METADATA_FILE } from '../coordinates.js';
import { checkSize, type FetchOptions, type LocalFile, type Repository } from './repository.js';

/** A repository in a folder. Its files are used where they are. */
export class FolderRepository implements Repository {
  /** The second is what `mvn install` writes. */
  readonly metadataFiles = [METADATA_FILE, 'maven-metadata-local.xml'];

  constructor(readonly location: string) {}

  async fetch(
    { fs }: FileContext,
    path: string,
    { maxBytes, unchecked }: FetchOptions = {},
  ): Promise<LocalFile | undefined> {
    const file = childPath(this.location, path);
    const stat = await fs.stat(file);
    if (stat?.type !== 'file') return undefined;
    checkSize(file, stat.size, maxBytes);
    const checksum = await findChecksum(
      async (extension) => (await fs.stat(`${file}.${extension}`)) && fs.readFile(`${file}.${extension}`),
    );
    if (checksum && !unchecked) {
      verifyChecksum(file, checksum, await digestOfStream(fs.readStream(file), checksum.algorithm));
    }
    let sha256: Promise<string> | undefined;
    return { path: file, sha256: () => (sha256 ??= digestOfStream(fs.readStream(file))) };
  }

  async subfolders({ fs }: FileContext, path: string): Promise<string[]> {
    const folder = childPath(this.location, path);
    if ((await fs.stat(folder))?.type !== 'directory') return [];
    return (await fs.readdir(folder)).filter((entry) => entry.type !== 'file').map((entry) => entry.name);
  }

  put({ fs }: FileContext, path: string, content: Uint8Array): Promise<void> {
    return writeAtomically(fs, childPath(this.location, path), content);
  }

  async forget(): Promise<void> {}
}
