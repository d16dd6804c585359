import { createHash } from 'node:crypto';
import {
  appendFileSync,
  chmodSync,
  existsSync,
  linkSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  readlinkSync,
  statSync,
  symlinkSync,
  truncateSync,
  utimesSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { nodeAdapters, Tar, Zip, type ArchiveTask, type CopyEntry, type FileSystem, type Project } from 'slipway';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { installLibrary } from '../../support/consumer.js';
import {
  diskProject,
  failureOf,
  memoryProject,
  noise,
  openFiles,
  outcomeOf,
  output,
  runTask,
} from '../../support/file-tasks.js';
import { need } from '../../support/programs.js';
import { readFiles, scratch, writeFiles } from '../../support/scratch.js';

const MiB = 2 ** 20;
const kinds = {
  zip: (project: Project) => project.tasks.create('pack', Zip),
  stored: (project: Project) => Object.assign(project.tasks.create('pack', Zip), { level: 0 }),
  tar: (project: Project) => project.tasks.create('pack', Tar),
  tgz: (project: Project) => Object.assign(project.tasks.create('pack', Tar), { compression: 'gzip' as const }),
};
type Kind = keyof typeof kinds;
const everyKind = Object.keys(kinds) as Kind[];
const digest = (bytes: string | Buffer) => createHash('sha256').update(bytes).digest('hex');
const digests = (dir: string) => Object.entries(readFiles(dir)).map(([path, text]) => [path, digest(text)]);

async function bytesOf(project: Project, task: ArchiveTask) {
  await runTask(project, task);
  return readFileSync(task.archiveFile);
}

describe('other tools read', () => {
  const unpackers: Record<string, (file: string, dir: string) => string[]> = {
    unzip: (file, dir) => ['-q', file, '-d', dir],
    '7z': (file, dir) => ['x', `-o${dir}`, file],
    bsdtar: (file, dir) => ['-xf', file, '-C', dir],
    tar: (file, dir) => ['-xf', file, '-C', dir],
    python3: (file, dir) => ['-m', file.endsWith('.zip') ? 'zipfile' : 'tarfile', '-e', file, dir],
    java: (file, dir) => [join(import.meta.dirname, 'fixtures/ReadZip.java'), file, dir],
  };
  const readers = {
    zip: 'unzip 7z bsdtar python3 java',
    stored: 'unzip 7z bsdtar python3 java',
    tar: 'tar bsdtar 7z python3',
    tgz: 'tar bsdtar python3',
  };
  const awkward = {
    '@list': 'at',
    '-rf': 'dash',
    'with space/ü/日本語 😀.txt': 'wide',
    empty: '',
    ['n'.repeat(100)]: 'fills the field',
    ['l'.repeat(200)]: 'long',
    [`${'d'.repeat(120)}/${'é'.repeat(100)}/${'f'.repeat(101)}`]: 'deep',
    [`${'p'.repeat(90)}/${'q'.repeat(90)}`]: 'split',
    'sizes/512': noise(512),
    'sizes/medium': noise(100_000),
    'sizes/block': noise(MiB),
    'sizes/two blocks': noise(2 * MiB),
    'sizes/large': noise(3 * MiB + 1),
    'run.sh': '#!/bin/sh\n',
  };

  test.for(everyKind.flatMap((kind) => readers[kind].split(' ').map((tool) => [kind, tool] as const)))(
    '%s with %s',
    async ([kind, tool], context) => {
      need(context, tool);
      const site = scratch(awkward);
      for (const name of ['hard1', 'hard2', 'sizes/hard3']) linkSync(join(site, 'sizes/medium'), join(site, name));
      mkdirSync(join(site, 'hollow'));
      chmodSync(join(site, 'run.sh'), 0o700);
      const project = diskProject();
      const task = kinds[kind](project).from(site);
      await runTask(project, task);
      const dir = scratch();
      output(tool, unpackers[tool]!(task.archiveFile, dir));
      expect(digests(dir)).toEqual(digests(site));
      expect(statSync(join(dir, 'hollow')).isDirectory()).toBe(true);
      if (tool !== 'java' && tool !== 'python3') expect(statSync(join(dir, 'run.sh')).mode & 0o100).toBe(0o100);
    },
  );

  test.for([
    ['zip', 'unzip'],
    ['zip', 'bsdtar'],
    ['tgz', 'tar'],
    ['tar', 'bsdtar'],
  ] as const)('the preserved links of %s with %s', async ([kind, tool], context) => {
    need(context, tool);
    const project = diskProject({ 'site/a': '' });
    const targets = { short: 'a', long: `${'x'.repeat(150)}/é` };
    for (const [name, target] of Object.entries(targets)) symlinkSync(target, project.file(`site/${name}`));
    const task = Object.assign(kinds[kind](project).from('site'), { symlinks: 'preserve' as const });
    await runTask(project, task);
    const dir = scratch();
    output(tool, unpackers[tool]!(task.archiveFile, dir));
    expect({ short: readlinkSync(join(dir, 'short')), long: readlinkSync(join(dir, 'long')) }).toEqual(targets);
  });

  test('names and modes exactly as they were given', async (context) => {
    need(context, 'tar', 'zipinfo');
    const name = 'n'.repeat(100);
    const listings: string[] = [];
    for (const [kind, tool, args] of [
      ['tar', 'tar', ['-tvf']],
      ['zip', 'zipinfo', []],
    ] as const) {
      const project = diskProject();
      const task = Object.assign(
        kinds[kind](project).addFile(name, '', { mode: 0o666 }).addFile('d/key', '', { mode: 0o400 }),
        { dirMode: 0o777 },
      );
      await runTask(project, task);
      listings.push(
        output(tool, [...args, task.archiveFile])
          .match(/^[-d]r.*/gm)!
          .map((line) => line.replace(/ .* /, ' '))
          .join(),
      );
    }
    expect(listings).toEqual(Array(2).fill(`drwxrwxrwx d/,-r-------- d/key,-rw-rw-rw- ${name}`));
  });

  test('level 0 stores large files too, and higher levels are smaller', async (context) => {
    need(context, 'zipinfo');
    const text = Array.from({ length: 150_000 }, (_, i) => `line ${(i * i) % 9973} of the text\n`).join('');
    const project = diskProject({ 'site/large': text, 'site/small': text.slice(0, 5000) });
    const zip = kinds.zip(project).from('site');
    const sizes: number[] = [];
    for (const level of [9, 1, 0]) sizes.push((await bytesOf(project, Object.assign(zip, { level }))).length);
    expect(sizes[0]).toBeLessThan(sizes[1]!);
    expect(sizes[1]).toBeLessThan(text.length / 2);
    expect(output('zipinfo', [zip.archiveFile]).match(/ stor /g)).toHaveLength(2);
  });

  test('the checksum, with sha256sum', async (context) => {
    need(context, 'sha256sum');
    const project = diskProject({ a: 'a' });
    const zip = Object.assign(kinds.zip(project).from('a'), { checksum: true });
    for (const name of ['my shop.zip', 'renamed.zip']) {
      zip.archiveFile = `out/${name}`;
      await runTask(project, zip);
      expect(output('sha256sum', ['--check', '--strict', `${name}.sha256`], { cwd: project.file('out') })).toBe(
        `${name}: OK\n`,
      );
    }
  });
});

describe('names', () => {
  test('come from their parts, read late', async () => {
    const { project } = await memoryProject();
    const tar = kinds.tar(project);
    expect(tar.archiveFile).toBe('/project/build/distributions/shop-1.0.tar');
    Object.assign(project, { version: '2.0', buildDir: 'out' });
    Object.assign(tar, { compression: 'gzip', archiveAppendix: 'docs', archiveClassifier: () => 'linux' });
    expect(tar.archiveFile).toBe('/project/out/distributions/shop-docs-2.0-linux.tgz');
    Object.assign(tar, {
      archiveBaseName: 'x',
      archiveAppendix: '',
      archiveVersion: undefined,
      archiveExtension: 'tar.gz',
      destinationDir: 'dist',
    });
    expect(tar.archiveFile).toBe('/project/dist/x-linux.tar.gz');
    tar.archiveFile = () => 'elsewhere/y.tgz';
    expect(tar.archiveFile).toBe('/project/elsewhere/y.tgz');
  });

  test.for([
    ['zip', { archiveVersion: '../1' }],
    ['zip', { archiveExtension: '.war' }],
    ['zip', { level: 10 }],
    ['zip', { timestamp: new Date(NaN) }],
    ['zip', { checksum: 'sha256' }],
    ['tar', { compression: 'bzip2' }],
  ] as const)('%s refuses %o', async ([kind, setting]) => {
    const { project } = await memoryProject({ a: '' });
    expect(await failureOf(project, Object.assign(kinds[kind](project).from('a'), setting))).toContain(
      `${Object.keys(setting)[0]} of task ':pack' must be`,
    );
  });

  test('a backslash, which zip would turn into a folder, is refused', async () => {
    const { project } = await memoryProject({ 'site/a\\b': '' });
    expect(await failureOf(project, kinds.zip(project).from('site'))).toMatch(
      /^UNSAFE_PATH: A zip file cannot hold 'a\\b'/,
    );
  });

  test('a plain tar that is named like a compressed one gets a warning', async () => {
    const { project } = await memoryProject({ a: '' });
    expect(
      (await runTask(project, Object.assign(kinds.tar(project).from('a'), { archiveFile: 'a.tar.gz' }))).warnings,
    ).toEqual([expect.stringContaining('suggests gzip')]);
  });
});

describe('the same bytes', () => {
  const files = {
    'site/b/x': noise(MiB + 9),
    'site/Z': 'z',
    'site/a': noise(40_000),
    'site/ä': 'ä',
    'site/I': '',
    'site/i2': '',
  };

  function inTimeZone(zone: string) {
    vi.stubEnv('TZ', zone);
    onTestFinished(() => void vi.unstubAllEnvs());
  }

  test.for(everyKind)(
    'of a %s, under another time zone, modes, file times, listing order and read size',
    async (kind) => {
      // Half past two did not happen in New York on this day.
      const timestamp = new Date('2021-03-14T02:30:00Z');
      inTimeZone('Asia/Kathmandu');
      const first = diskProject(files);
      const expected = await bytesOf(first, Object.assign(kinds[kind](first).from('site'), { timestamp }));

      inTimeZone('America/New_York');
      expect(timestamp.getTimezoneOffset()).toBe(300);
      const { fs } = nodeAdapters();
      const other: FileSystem = {
        ...fs,
        readdir: async (path) => (await fs.readdir(path)).reverse(),
        async *readStream(path) {
          const bytes = await fs.readFile(path);
          for (let i = 0; i < bytes.length; i += 7001) yield bytes.subarray(i, i + 7001);
        },
      };
      const second = diskProject(files, { fs: other });
      for (const path of Object.keys(files)) {
        chmodSync(second.file(path), 0o600);
        utimesSync(second.file(path), 1e9, 1e9);
      }
      chmodSync(second.file('site/b'), 0o700);
      expect(digest(await bytesOf(second, Object.assign(kinds[kind](second).from('site'), { timestamp })))).toBe(
        digest(expected),
      );
    },
  );

  test('in another process, with another locale, umask and number of threads', async (context) => {
    need(context, 'sh');
    const script = `import { Project, Sync, Tar, Zip } from 'slipway';
      const project = new Project({ name: 'shop' });
      project.buildDir = process.argv[2];
      project.tasks.create('zip', Zip).from('site');
      project.tasks.create('tar', Tar).from('site').compression = 'gzip';
      project.tasks.create('sync', Sync).from('site').into(process.argv[2] + '/stage');
      await project.run(['zip', 'tar', 'sync']);`;
    const dir = scratch({ ...files, 'build.mjs': script });
    installLibrary(dir);
    const [first, second] = [
      ['022', 'C', '1'],
      ['077', 'tr_TR.UTF-8', '8'],
    ].map(([umask, locale, threads]) => {
      output('sh', ['-c', `umask ${umask}; exec "$0" build.mjs out${umask}`, process.execPath], {
        cwd: dir,
        env: { LC_ALL: locale!, UV_THREADPOOL_SIZE: threads! },
      });
      const at = (path: string) => join(dir, `out${umask}`, path);
      return [
        ...['zip', 'tgz'].map((extension) => digest(readFileSync(at(`distributions/shop.${extension}`)))),
        ...['stage/b', 'stage/b/x'].map((path) => statSync(at(path)).mode),
      ];
    });
    expect(second).toEqual(first);
  });

  test.for([
    [undefined, undefined, '1980-02-01 00:00:00', '19800201.000000'],
    ['1700000000', undefined, '2023-11-14 22:13:20', '20231114.221320'],
    ['1700000000', '2001-02-03T04:05:06.789Z', '2001-02-03 04:05:06', '20010203.040506'],
    ['0', undefined, '1970-01-01 00:00:00', '19800101.000000'],
  ])('with SOURCE_DATE_EPOCH %s and the timestamp %s', async ([epoch, given, inTar, inZip], context) => {
    need(context, 'tar', 'zipinfo');
    const project = diskProject(
      { a: '' },
      { environment: { ...nodeAdapters().environment, variables: { SOURCE_DATE_EPOCH: epoch } } },
    );
    const [tar, zip] = [project.tasks.create('tar', Tar), project.tasks.create('zip', Zip)].map((task) =>
      Object.assign(task.from('a'), { timestamp: given && new Date(given) }),
    );
    await project.run(['tar', 'zip']);
    expect(output('tar', ['--utc', '--full-time', '-tvf', tar!.archiveFile])).toContain(inTar);
    expect(output('zipinfo', ['-T', zip!.archiveFile], { env: { TZ: 'UTC' } })).toContain(inZip);
  });

  test('but a malformed SOURCE_DATE_EPOCH is an error', async () => {
    const { project, adapters } = await memoryProject({ a: '' });
    adapters.environment.variables.SOURCE_DATE_EPOCH = '2024-01-01';
    expect(await failureOf(project, kinds.zip(project).from('a'))).toMatch(
      /SOURCE_DATE_EPOCH must be a whole number.*'2024-01-01'/,
    );
  });

  test('when the source folder holds the archive and the saved state', async () => {
    const { project, adapters } = await memoryProject({ a: '' });
    const zip = Object.assign(kinds.zip(project).from('.'), { checksum: true });
    await runTask(project, zip);
    expect(await outcomeOf(project, zip)).toBe('UP-TO-DATE');
    await runTask(project, zip, { rerun: true });
    expect(adapters.archives.requests.map(({ entries }) => entries.map(({ path }) => path))).toEqual([['a'], ['a']]);
  });
});

describe.for(everyKind)('the previous %s stays, and no file stays open, after', (kind) => {
  const troubles: Record<
    string,
    { expected: RegExp; onRead?: (path: string, controller: AbortController) => void; diskHolds?: number }
  > = {
    'a file grows': { expected: /^FILE_CHANGED: .*'m'/, onRead: (path) => appendFileSync(path, 'more') },
    'a file shrinks': { expected: /^FILE_CHANGED: .*'m'/, onRead: (path) => truncateSync(path, 10) },
    'a read fails': {
      expected: /unreadable/,
      onRead: () => {
        throw new Error('unreadable');
      },
    },
    cancellation: { expected: /enough|cancel/i, onRead: (_path, controller) => controller.abort(new Error('enough')) },
    'the disk fills': { expected: /ENOSPC/, diskHolds: MiB },
  };

  test.for(
    Object.keys(troubles).flatMap(
      (trouble) =>
        [
          [trouble, 1000],
          [trouble, 12 * MiB],
        ] as const,
    ),
  )('%s (%i bytes)', async ([trouble, size], context) => {
    need(context, '/proc/self/fd');
    const { expected, onRead, diskHolds = Infinity } = troubles[trouble]!;
    const controller = new AbortController();
    const { fs } = nodeAdapters();
    let armed = false;
    let writing = false;
    async function* filling(chunks: AsyncIterable<Uint8Array>) {
      let written = 0;
      writing = true;
      for await (const chunk of chunks) {
        if ((written += chunk.length) > diskHolds) {
          throw Object.assign(new Error('ENOSPC: no space left on device'), { code: 'ENOSPC' });
        }
        yield chunk;
      }
    }
    const project = diskProject(
      { 'site/a': 'first' },
      {
        fs: {
          ...fs,
          writeFile: (path, data, options) =>
            fs.writeFile(
              path,
              armed && typeof data === 'object' && Symbol.asyncIterator in data ? filling(data) : data,
              options,
            ),
          async *readStream(path) {
            if (writing && path.endsWith('/m')) onRead?.(path, controller);
            yield* fs.readStream(path);
          },
        },
      },
    );
    const task = Object.assign(kinds[kind](project).from('site'), { checksum: true });
    await runTask(project, task);
    const before = digests(project.file('build/distributions'));
    const block = noise(MiB);
    writeFiles(project.dir, { 'site/m': Buffer.alloc(size, block), 'site/z': Buffer.alloc(3 * MiB, block) });
    armed = true;
    expect(await failureOf(project, task, { signal: controller.signal })).toMatch(expected);
    expect(digests(project.file('build/distributions'))).toEqual(before);
    expect(openFiles(project.dir)).toEqual([]);
  });
});

test('an archive without entries is NO-SOURCE, and the earlier one goes', async () => {
  const project = diskProject({ a: '' });
  const zip = kinds.zip(project).from('a');
  await runTask(project, zip);
  expect(await outcomeOf(project, zip.exclude('a'))).toBe('NO-SOURCE');
  expect(existsSync(zip.archiveFile)).toBe(false);
});

test('an archive does not replace a file that is named as its source', async () => {
  const project = diskProject({ 'a.zip': 'mine' });
  expect(await failureOf(project, Object.assign(kinds.zip(project).from('a.zip'), { archiveFile: 'a.zip' }))).toMatch(
    /^UNSAFE_DESTINATION: .*its own source/,
  );
  expect(readFileSync(project.file('a.zip'), 'utf8')).toBe('mine');
});

test.for([
  ['archiveFileName', 'archiveFile'],
  ['destinationDirectory', 'destinationDir'],
  ['excludes', 'exclude(…)'],
  ['exclude', 'exclude(…)'],
])('assigning to %s is refused, in favour of %s', ([name, instead]) => {
  expect(() => Object.assign(new Zip('pack'), { [name!]: 'x' })).toThrow(`Cannot assign to ${name}. Use ${instead}`);
});

test('an archive does not find its earlier self by way of a symlink', async () => {
  const { project, fs } = await memoryProject({ 'site/a': 'a' });
  await fs.mkdir('/project/build/distributions');
  await fs.symlink('../build/distributions', '/project/site/downloads');
  const task = Object.assign(kinds.zip(project).from('site'), { checksum: true });
  expect([await outcomeOf(project, task), await outcomeOf(project, task)]).toEqual(['EXECUTED', 'UP-TO-DATE']);
});

test('a folder in the place of the archive is left alone', async () => {
  const project = diskProject({ a: '', 'out.zip/mine': 'mine' });
  expect(await failureOf(project, Object.assign(kinds.zip(project).from('a'), { archiveFile: 'out.zip' }))).toMatch(
    /^UNSAFE_DESTINATION: .*'out.zip': it is a folder/,
  );
  expect(readdirSync(project.file('out.zip'))).toEqual(['mine']);
});

test.for([
  ['../b', /^UNSAFE_PATH/],
  ['a', /^DUPLICATE_ENTRY/],
] as const)('a subclass cannot add the entry %s', async ([path, message]) => {
  class Adding extends Tar {
    protected override arrange(entries: readonly CopyEntry[]) {
      return [...entries, { ...entries[0]!, path }];
    }
  }
  const { project } = await memoryProject({ a: '' });
  expect(await failureOf(project, project.tasks.create('pack', Adding).from('a'))).toMatch(message);
});

test('a file whose name is not UTF-8 fails the archive, rather than go missing from it', async (context) => {
  need(context, '/proc/self/fd');
  const project = diskProject({ 'site/a': '' });
  writeFileSync(Buffer.concat([Buffer.from(project.file('site/caf')), Uint8Array.of(0xe9)]), '');
  expect(await failureOf(project, kinds.tar(project).from('site'))).toMatch(/site\/caf.*not valid UTF-8/);
});

test('a subclass arranges the entries, and progress is reported', async () => {
  class Backwards extends Zip {
    protected override arrange(entries: readonly CopyEntry[]) {
      return entries.toReversed();
    }
  }
  const { project, adapters } = await memoryProject({ a: noise(MiB), b: noise(MiB) });
  const progress: unknown[] = [];
  await runTask(project, project.tasks.create('pack', Backwards).from('a', 'b'), {
    onEvent: (event) => void (event.type === 'progress' && progress.push([event.message, event.done, event.total])),
  });
  expect(adapters.archives.requests).toMatchObject([{ format: 'zip', entries: [{ path: 'b' }, { path: 'a' }] }]);
  expect(progress).toEqual([
    ['b', 0, 2 * MiB],
    ['a', MiB, 2 * MiB],
  ]);
});
