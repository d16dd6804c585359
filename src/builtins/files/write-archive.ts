// Writes an archive and its checksum aside, and moves them into place once both are whole.
import { basename } from 'node:path';
import { createHasher } from '../../bytes/digest.js';
import { observed, untilAborted } from '../../bytes/lent-chunks.js';
import { FILE_MODE } from '../../copy/copy-entry.js';
import { temporarySibling } from '../../files/atomic-write.js';
import type { FileContext } from '../../files/file-context.js';

export async function writeArchive(
  { fs, signal }: FileContext,
  bytes: AsyncIterable<Uint8Array>,
  archiveFile: string,
  checksumFile: string | undefined,
): Promise<void> {
  const staged: { temporary: string; path: string }[] = [];
  const writeAside = (path: string, content: string | AsyncIterable<Uint8Array>): Promise<void> => {
    const temporary = temporarySibling(path);
    staged.push({ temporary, path });
    return fs.writeFile(temporary, content, { mode: FILE_MODE });
  };

  try {
    const content = untilAborted(bytes, signal);
    if (checksumFile === undefined) {
      await writeAside(archiveFile, content);
    } else {
      const hasher = createHasher();
      const hashed = observed(content, (chunk) => hasher.update(chunk));
      await writeAside(archiveFile, hashed);
      await writeAside(checksumFile, checksumLine(hasher.digest('hex'), basename(archiveFile)));
    }
    signal.throwIfAborted();
    for (const { temporary, path } of staged) await fs.rename(temporary, path);
  } catch (error) {
    await Promise.allSettled(staged.map(({ temporary }) => fs.remove(temporary)));
    throw error;
  }
}

/** In the form of `sha256sum`, which starts a line with a backslash if the name in it is escaped. */
function checksumLine(digest: string, name: string): string {
  const escaped = name.replaceAll('\\', '\\\\').replaceAll('\n', '\\n');
  const marker = escaped === name ? '' : '\\';
  return `${marker}${digest}  ${escaped}\n`;
}
