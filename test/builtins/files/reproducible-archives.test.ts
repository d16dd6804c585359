import { chmodSync, readFileSync, statSync, utimesSync } from 'node:fs';
import { join } from 'node:path';
import { nodeAdapters, Tar, Zip, type FileSystem } from 'slipway';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { installLibrary } from '../../support/consumer.js';
import { diskProject, failureOf, memoryProject, noise, outcomeOf, output, runTask } from '../../support/file-tasks.js';
import { need } from '../../support/programs.js';
import { scratch } from '../../support/scratch.js';
import { MiB, kinds, everyKind, digest, bytesOf } from './archive-support.js';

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
    onTestFinished(() => {
      vi.unstubAllEnvs();
    });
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
