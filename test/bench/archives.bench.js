// Archives of real jars, of many small files and of one large file, beside zip, tar, Gradle and archiver.
import {
  closeSync,
  copyFileSync,
  existsSync,
  lstatSync,
  mkdirSync,
  openSync,
  readdirSync,
  readFileSync,
  rmSync,
  statSync,
  symlinkSync,
  writeFileSync,
  writeSync,
} from 'node:fs';
import { basename, join } from 'node:path';
import { repository } from '../support/consumer.js';
import { withGradle } from './gradle.js';
import { isInstalled, race, report, run } from './measure.js';

const JAR_FOLDERS = ['/usr/share/gradle/lib', '/usr/share/java'];
const JARS = { count: 300, bytes: 90e6 };

const ENDING = `const result = await project.run([name]);
console.log(JSON.stringify({ outcome: result.outcomeOf(':' + name), megabytes: process.resourceUsage().maxRSS / 1000 }));`;

const SCRIPTS = {
  'app.mjs': `import { applicationPlugin, Project } from 'slipway';
    const { readdirSync } = process.getBuiltinModule('node:fs');
    const [name, settings] = process.argv.slice(2);
    const project = new Project({ name: 'app' });
    const app = project.apply(applicationPlugin);
    app.mainClass = 'demo.Main';
    app.classpath.from(readdirSync('lib').map((jar) => 'lib/' + jar));
    Object.assign(project.tasks.get(name), JSON.parse(settings));
    ${ENDING}`,
  'folder.mjs': `import { Project, Tar, Zip } from 'slipway';
    const [name, settings] = process.argv.slice(2);
    const project = new Project({ name: 'app' });
    Object.assign(project.tasks.create(name, name === 'zip' ? Zip : Tar).from('files'), JSON.parse(settings));
    ${ENDING}`,
  'archiver.mjs': `import { createWriteStream } from 'node:fs';
    import { pipeline } from 'node:stream/promises';
    import { TarArchive, ZipArchive } from 'archiver';
    const archive = process.argv[2] === 'zip' ? new ZipArchive() : new TarArchive({ gzip: true });
    await Promise.all([pipeline(archive.directory('files', false), createWriteStream('peer.archive')), archive.finalize()]);`,
};

export default async function (dir) {
  for (const [name, text] of Object.entries(SCRIPTS)) writeFileSync(join(dir, name), text);
  symlinkSync(join(repository, 'node_modules/archiver'), join(dir, 'node_modules/archiver'), 'junction');
  const parts = {
    jars,
    10000: (cwd) => smallFiles(cwd, 10_000),
    100000: (cwd) => smallFiles(cwd, 100_000),
    large: largeFile,
  };
  // BENCH_ARCHIVES=jars,large picks some of them.
  for (const name of process.env.BENCH_ARCHIVES?.split(',') ?? ['jars', '10000', '100000', 'large']) {
    const cwd = join(dir, name);
    mkdirSync(cwd);
    await parts[name](cwd);
    rmSync(cwd, { recursive: true });
  }
}

function remove(cwd, ...paths) {
  for (const path of paths) rmSync(join(cwd, path), { recursive: true, force: true });
}

/** A contender that runs one task, by default with no earlier output or saved state, and keeps its peak memory. */
function slipway(cwd, script, task, settings = {}, outcome = 'EXECUTED') {
  const contender = {
    command: [process.execPath, `../${script}`, task, JSON.stringify(settings)],
    cwd,
    megabytes: 0,
    prepare: () => outcome === 'EXECUTED' && remove(cwd, 'build', '.slipway'),
    check(output) {
      const result = JSON.parse(output);
      if (result.outcome !== outcome) throw new Error(`${task} was ${result.outcome}, not ${outcome}.`);
      contender.megabytes = Math.max(contender.megabytes, result.megabytes);
      contender.size = distributionSize(join(cwd, 'build'));
    },
  };
  return contender;
}

function distributionSize(buildDir) {
  const folder = join(buildDir, 'distributions');
  return statSync(join(folder, readdirSync(folder)[0])).size / 1e6;
}

function reportMemory(label, contenders, limit) {
  report(`${label}, peak memory / limit`, Math.max(...contenders.map(({ megabytes }) => megabytes)), limit, 1, 'MB');
}

/** The jars of Debian's Gradle first, then others, without passing the size or the count. */
function copyJars(to) {
  const found = JAR_FOLDERS.filter(existsSync).flatMap((folder) =>
    readdirSync(folder, { recursive: true })
      .sort()
      .map((name) => join(folder, name)),
  );
  const taken = new Set();
  let bytes = 0;
  mkdirSync(to);
  for (const jar of found.filter((path) => path.endsWith('.jar') && existsSync(path))) {
    const { size, ino } = statSync(jar);
    const target = join(to, basename(jar));
    if (
      taken.size === JARS.count ||
      taken.has(ino) ||
      bytes + size > JARS.bytes ||
      lstatSync(target, { throwIfNoEntry: false })
    ) {
      continue;
    }
    copyFileSync(jar, target);
    taken.add(ino);
    bytes += size;
  }
  return { count: taken.size, bytes };
}

async function jars(cwd) {
  const { count, bytes } = copyJars(join(cwd, 'lib'));
  if (count === 0) return console.log(`No jars were found in ${JAR_FOLDERS.join(' or ')}.`);
  console.log(`${count} jars, ${Math.round(bytes / 1e6)} MB`);
  writeFileSync(join(cwd, 'settings.gradle'), "rootProject.name = 'app'\n");
  writeFileSync(
    join(cwd, 'build.gradle'),
    "apply plugin: 'application'\nbuildDir = 'peer'\nmainClassName = 'demo.Main'\ndependencies { compile fileTree('lib') }\n",
  );
  const ours = {
    zip: slipway(cwd, 'app.mjs', 'distZip'),
    stored: slipway(cwd, 'app.mjs', 'distZip', { level: 0 }),
    tar: slipway(cwd, 'app.mjs', 'distTar'),
    gzip: slipway(cwd, 'app.mjs', 'distTar', { compression: 'gzip' }),
  };
  const sizes = {};
  const tool = (file, ...command) => ({
    command,
    cwd,
    prepare: () => remove(cwd, file),
    check: () => (sizes[file] = statSync(join(cwd, file)).size / 1e6),
  });
  const times = await withGradle(cwd, (gradle) => {
    const task = (name) => ({
      command: gradle(name),
      cwd,
      prepare: () => remove(cwd, 'peer/distributions'),
      check: () => (sizes[name] = distributionSize(join(cwd, 'peer'))),
    });
    return race(
      {
        ...ours,
        ...(isInstalled('zip') && { infoZip: tool('peer.zip', 'zip', '-qr', 'peer.zip', 'lib') }),
        gnuTar: tool('peer.tgz', 'tar', 'czf', 'peer.tgz', 'lib'),
        ...(gradle && { gradleZip: task('distZip'), gradleTar: task('distTar') }),
      },
      { rounds: 7, warmups: 2 },
    );
  });
  report('distZip / zip -r', times.zip, times.infoZip, 1.1);
  report("distZip / Gradle's warm daemon", times.zip, times.gradleZip, 0.75);
  report('distZip / zip -r, size', ours.zip.size, sizes['peer.zip'], 1.02, 'MB');
  report('distZip / Gradle, size', ours.zip.size, sizes.distZip, 1.02, 'MB');
  report('stored distZip / zip -r', times.stored, times.infoZip, 0.4);
  report("distTar / Gradle's warm daemon", times.tar, times.gradleTar, 0.4);
  report('distTar with gzip / tar czf', times.gzip, times.gnuTar, 0.7);
  report('distTar with gzip / tar czf, size', ours.gzip.size, sizes['peer.tgz'], undefined, 'MB');
  reportMemory('jars', Object.values(ours), 250);

  ours.zip.prepare();
  run(ours.zip.command, { cwd });
  // Extra certificates slow every start of Node by the same time, which flatters this ratio.
  for (const env of process.env.NODE_EXTRA_CA_CERTS ? [{}, { NODE_EXTRA_CA_CERTS: undefined }] : [{}]) {
    const idle = race(
      {
        ours: { ...slipway(cwd, 'app.mjs', 'distZip', {}, 'UP-TO-DATE'), env },
        node: { command: [process.execPath, '-e', '0'], env },
      },
      { rounds: 21 },
    );
    report(
      `unchanged distZip / node -e 0${'NODE_EXTRA_CA_CERTS' in env ? ', without NODE_EXTRA_CA_CERTS' : ''}`,
      idle.ours,
      idle.node,
      2.5,
    );
  }
}

/** Real source text, as the content of generated files. */
function sampleText() {
  return readFileSync(join(repository, 'node_modules/typescript/lib/typescript.js'));
}

function smallFiles(cwd, count) {
  const text = sampleText();
  for (let i = 0; i < count; i++) {
    const folder = join(cwd, 'files', `package${Math.floor(i / 100)}`);
    if (i % 100 === 0) mkdirSync(folder, { recursive: true });
    const start = (i * 7919) % (text.length - 4000);
    writeFileSync(join(folder, `module${i}.js`), text.subarray(start, start + 200 + ((i * 31) % 3600)));
  }
  const ours = {
    zip: slipway(cwd, 'folder.mjs', 'zip'),
    tar: slipway(cwd, 'folder.mjs', 'tar', { compression: 'gzip' }),
  };
  const archiver = (format) => ({ command: [process.execPath, '../archiver.mjs', format], cwd });
  const times = race(
    { ...ours, archiverZip: archiver('zip'), archiverTar: archiver('tar') },
    count > 10_000 ? { rounds: 1, warmups: 0 } : { rounds: 3 },
  );
  const label = `${count.toLocaleString('en')} small files`;
  report(`${label}, zip / archiver`, times.zip, times.archiverZip, 1);
  report(`${label}, tar with gzip / archiver`, times.tar, times.archiverTar, 1);
  reportMemory(label, Object.values(ours), 600);
}

function largeFile(cwd) {
  const text = sampleText();
  mkdirSync(join(cwd, 'files'));
  const fd = openSync(join(cwd, 'files/large'), 'w');
  for (let left = 2e9; left > 0;) left -= writeSync(fd, text, 0, Math.min(left, text.length));
  closeSync(fd);
  const ours = [['zip'], ['zip', { level: 0 }], ['tar'], ['tar', { compression: 'gzip' }]].map(([task, settings]) =>
    slipway(cwd, 'folder.mjs', task, settings),
  );
  race({ ...ours }, { rounds: 1, warmups: 0 });
  reportMemory('one 2 GB file', ours, 250);
}
