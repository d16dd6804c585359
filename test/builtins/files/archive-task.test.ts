import { appendFileSync, existsSync, readdirSync, readFileSync, truncateSync, writeFileSync } from 'node:fs';
import { nodeAdapters, Tar, Zip, type CopyEntry } from 'slipway';
import { describe, expect, test } from 'vitest';
import {
  diskProject,
  failureOf,
  memoryProject,
  noise,
  openFiles,
  outcomeOf,
  runTask,
} from '../../support/file-tasks.js';
import { need } from '../../support/programs.js';
import { writeFiles } from '../../support/scratch.js';
import { MiB, kinds, everyKind, digests } from './archive-support.js';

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
        written += chunk.length;
        if (written > diskHolds) {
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
    onEvent: (event) => {
      if (event.type === 'progress') progress.push([event.message, event.done, event.total]);
    },
  });
  expect(adapters.archives.requests).toMatchObject([{ format: 'zip', entries: [{ path: 'b' }, { path: 'a' }] }]);
  expect(progress).toEqual([
    ['b', 0, 2 * MiB],
    ['a', MiB, 2 * MiB],
  ]);
});
