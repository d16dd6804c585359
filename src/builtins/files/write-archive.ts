// Writes an archive and its checksum aside, and moves them into place once both are whole.
import { basename } from 'node:path';
import {
  StaleZipError,
  UPDATE,
  type EarlierZip,
  type UpdatableZip,
  type ZipLayout,
} from '../../archives/zip-update.js';
import { bytesOf } from '../../bytes/content.js';
import { createHasher } from '../../bytes/digest.js';
import { observed } from '../../bytes/lent-chunks.js';
import { FILE_MODE } from '../../copy/copy-entry.js';
import { temporarySibling } from '../../files/atomic-write.js';
import type { WrittenFile } from '../../incremental/fingerprints/own-writes.js';
import { workspaceOf } from '../../incremental/turn.js';
import type { TaskContext } from '../../tasks/task-context.js';
import { findEarlierZip, saveLayout } from './zip-layout.js';

interface Targets {
  readonly archiveFile: string;
  readonly checksumFile: string | undefined;
}

/** A zip of the library's own encoder is updated from the one that is there. */
export async function writeArchive(context: TaskContext, bytes: UpdatableZip, targets: Targets): Promise<void> {
  const update = bytes[UPDATE];
  if (!update) {
    await writeFiles(context, bytes, targets);
    return;
  }

  async function writeFrom(earlier: EarlierZip | undefined): Promise<void> {
    let layout: ZipLayout | undefined;
    function onLayout(noted: ZipLayout): void {
      layout = noted;
    }
    const digest = await writeFiles(context, update!({ earlier, onLayout }), targets);
    if (layout) await saveLayout(context, layout, digest);
  }

  try {
    await writeFrom(await findEarlierZip(context, targets.archiveFile));
  } catch (error) {
    if (!(error instanceof StaleZipError)) throw error;
    context.logger.info(`The earlier archive is not used. ${error.message}`);
    await writeFrom(undefined);
  }
}

/** Gives the archive's digest. */
async function writeFiles(
  context: TaskContext,
  bytes: AsyncIterable<Uint8Array>,
  { archiveFile, checksumFile }: Targets,
): Promise<string> {
  const { fs, signal } = context;
  const temporaries = new Map<string, string>();
  const written: WrittenFile[] = [];

  async function writeAside(file: string, content: AsyncIterable<Uint8Array>): Promise<void> {
    const hasher = createHasher();
    let size = 0;
    const hashed = observed(content, (chunk) => {
      signal.throwIfAborted();
      const passing = bytesOf('Each chunk of an archive', chunk);
      hasher.update(passing);
      size += passing.length;
    });
    temporaries.set(file, temporarySibling(file));
    await fs.writeFile(temporaries.get(file)!, hashed, { mode: FILE_MODE });
    written.push({ file, size, digest: hasher.digest('hex') });
  }

  async function stage(): Promise<WrittenFile[]> {
    await writeAside(archiveFile, bytes);
    if (checksumFile !== undefined) await writeAside(checksumFile, checksumLine(written[0]!.digest, archiveFile));
    return written;
  }

  async function move(): Promise<void> {
    signal.throwIfAborted();
    for (const [file, temporary] of temporaries) await fs.rename(temporary, file);
  }

  try {
    await workspaceOf(context).index.ownWrites.write(stage, move);
    return written[0]!.digest;
  } catch (error) {
    await Promise.allSettled(Array.from(temporaries.values(), (temporary) => fs.remove(temporary)));
    throw error;
  }
}

/** In the form of `sha256sum`, which starts a line with a backslash if the name in it is escaped. */
async function* checksumLine(digest: string, archiveFile: string): AsyncGenerator<Uint8Array> {
  const name = basename(archiveFile);
  const escaped = name.replaceAll('\\', '\\\\').replaceAll('\n', '\\n');
  const marker = escaped === name ? '' : '\\';
  yield Buffer.from(`${marker}${digest}  ${escaped}\n`);
}
