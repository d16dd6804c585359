// Checks the limits of the classic zip and tar formats against other tools: node test/bench/archives-limits.js
// It takes some minutes and about 10 GB of disk, so it is neither a test nor a benchmark.
import assert from 'node:assert/strict';
import { mkdirSync, mkdtempSync, realpathSync, rmSync, truncateSync, writeFileSync, appendFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { installLibrary, repository } from '../support/consumer.js';
import { run } from './measure.js';

const GiB = 2 ** 30;
const PYTHON = `
import sys, tarfile, zipfile
def length(stream): return sum(map(len, iter(lambda: stream.read(1 << 20), b'')))
if sys.argv[1].endswith('.zip'):
    archive = zipfile.ZipFile(sys.argv[1])
    sizes = [length(archive.open(entry)) for entry in archive.infolist()]
else:
    archive = tarfile.open(sys.argv[1], 'r|*')
    sizes = [length(archive.extractfile(entry)) for entry in archive]
print(len(sizes), sum(sizes))`;

/** A reader made of two shell commands, which list the entries of the archive `$0` and print their content. */
function counted(list, extract) {
  const script = `set -e -o pipefail; entries=$(${list} | wc -l); bytes=$(${extract} | wc -c); echo $entries $bytes`;
  return (file) => run(['bash', '-c', script, file]);
}

const common = {
  bsdtar: counted('bsdtar -tf "$0"', 'bsdtar -xOf "$0"'),
  python3: (file) => run(['python3', '-c', PYTHON, file]),
};
/** Each reads a whole archive, checks what checksums it has, and prints the numbers of entries and bytes. */
const READERS = {
  zip: {
    ...common,
    unzip: counted('unzip -Z1 "$0"', 'unzip -p "$0"'),
    'bsdtar from a pipe': counted('cat "$0" | bsdtar -tf -', 'cat "$0" | bsdtar -xOf -'),
    '7z': counted('7z l -ba "$0"', '7z x -so "$0"'),
    java: (file) => run(['java', join(repository, 'test/builtins/files/fixtures/ReadZip.java'), file]),
  },
  tar: { ...common, tar: counted('tar -tf "$0"', 'tar -xOf "$0"') },
};

const CASES = [
  {
    name: '70,000 entries',
    sizes: Array(70_000).fill(20),
    archives: [
      ['zip', {}],
      ['zip', { level: 0 }],
      ['tar', { compression: 'gzip' }],
    ],
  },
  {
    name: 'a file over 4 GiB, and files after it',
    sizes: [4 * GiB + 12345, 20, 3e6],
    archives: [
      ['zip', { level: 1 }],
      ['zip', { level: 0 }],
      ['tar', { compression: 'gzip' }],
    ],
  },
  { name: 'files at the edge of 4 GiB', sizes: [4 * GiB - 2, 4 * GiB - 1, 4 * GiB], archives: [['zip', { level: 1 }]] },
  { name: 'a stored file at the edge of 4 GiB', sizes: [4 * GiB - 1, 20], archives: [['zip', { level: 0 }]] },
  {
    name: 'stored files that pass 4 GiB together',
    sizes: [3 * GiB, 1.5 * GiB, 20, 3e6],
    archives: [['zip', { level: 0 }]],
  },
  { name: 'a file over 8 GiB', sizes: [8 * GiB + 12345, 20], archives: [['tar', {}]] },
];

const dir = realpathSync(mkdtempSync(join(tmpdir(), 'slipway-limits-')));
try {
  installLibrary(dir);
  const slipway = await import(pathToFileURL(join(dir, 'node_modules/slipway/dist/index.js')));
  for (const testCase of CASES) {
    writeSparseFiles(join(dir, 'files'), testCase.sizes);
    await checkArchives(slipway, testCase);
    rmSync(join(dir, 'files'), { recursive: true });
  }
} finally {
  rmSync(dir, { recursive: true, force: true });
}

async function checkArchives({ Project, Tar, Zip }, { name, sizes, archives }) {
  const expected = `${sizes.length} ${sizes.reduce((sum, size) => sum + size)}`;
  for (const [format, settings] of archives) {
    const project = new Project({ name: 'limits', dir });
    const pack = project.tasks.create('pack', format === 'zip' ? Zip : Tar).from('files');
    Object.assign(pack, settings);
    await project.run([pack]);

    for (const [tool, read] of Object.entries(READERS[format])) {
      assert.equal(read(pack.archiveFile).trim(), expected, `${tool} misread ${name}`);
      console.log(`${name}, ${format} ${JSON.stringify(settings)}: ${tool} reads it`);
    }
    rmSync(project.buildDir, { recursive: true });
  }
}

function writeSparseFiles(folder, sizes) {
  mkdirSync(folder);
  for (const [index, size] of sizes.entries()) {
    const file = join(folder, String(index));
    writeFileSync(file, 'start');
    truncateSync(file, size - 3);
    appendFileSync(file, 'end');
  }
}
