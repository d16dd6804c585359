// A release script: `node release.js 1.2.0`. It tries the installed program, and only then packs it, with checksums.
// The same sources give the same bytes, so anyone can check a release by building it again.
import { basename, join } from 'node:path';
import { BuildError, consoleReporter, nodeApplicationPlugin, Project, Tar, Zip } from 'slipway';

const version = process.argv[2] ?? '0.0.0-dev';
const project = new Project({ name: 'sizes', version, dir: join(import.meta.dirname, 'node-app') });

const app = project.apply(nodeApplicationPlugin);
app.entryFile = 'src/cli.js';
app.files.from('src');
app.contents.addFile('VERSION', `${version}\n`);

// The program exits with an error if a dependency is missing, and that fails the task.
app.verifyWith([project.file('package.json')]);

const zip = project.tasks.get('distZip', Zip);
const tar = project.tasks.get('distTar', Tar);
tar.compression = 'gzip';
for (const archive of [zip, tar]) {
  archive.dependsOn('verifyDist');
  archive.destinationDir = 'build/release';
  archive.checksum = true;
}

project.tasks.register('release', (release) => {
  release.dependsOn(zip, tar).doLast(async ({ fs, logger }) => {
    for (const { archiveFile } of [zip, tar]) logger.quiet((await fs.readText(`${archiveFile}.sha256`)).trim());
    const names = `${basename(zip.archiveFile)} and ${basename(tar.archiveFile)}`;
    logger.quiet(`Ready to publish: ${names} in ${project.file('build/release')}`);
  });
});

const interrupted = new AbortController();
process.once('SIGINT', () => interrupted.abort());
try {
  await project.run(['clean', 'release'], { concurrency: 2, signal: interrupted.signal, onEvent: consoleReporter() });
} catch (error) {
  // The reporter has shown a failed task already.
  if (!(error instanceof BuildError)) throw error;
  process.exitCode = 1;
}
