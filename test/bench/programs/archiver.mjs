// node archiver.mjs zip|tar. It packs files/.
import { createWriteStream } from 'node:fs';
import { pipeline } from 'node:stream/promises';
import { TarArchive, ZipArchive } from 'archiver';

const archive = process.argv[2] === 'zip' ? new ZipArchive() : new TarArchive({ gzip: true });
const written = pipeline(archive.directory('files', false), createWriteStream('peer.archive'));
await Promise.all([written, archive.finalize()]);
