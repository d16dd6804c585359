import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import {
  Copy,
  CopySpec,
  DirectoryBuildCache,
  Exec,
  JavaExec,
  Sync,
  Tar,
  WriteProperties,
  Zip,
  type Project,
  type Task,
} from 'slipway';
import { describe, expect, test } from 'vitest';
import { diskProject, memoryProject, outcomeOf, runTask } from '../../support/file-tasks.js';
import { scratch, writeFiles } from '../../support/scratch.js';

/** Makes each change in turn, and expects it to cause one run and no more. */
async function expectReruns(project: Project, task: Task, changes: Record<string, () => unknown>) {
  await runTask(project, task);
  const outcomes: Record<string, string[]> = {};
  for (const [name, change] of Object.entries(changes)) {
    await change();
    outcomes[name] = [await outcomeOf(project, task), await outcomeOf(project, task)];
  }
  expect(outcomes).toEqual(Object.fromEntries(Object.keys(changes).map((name) => [name, ['EXECUTED', 'UP-TO-DATE']])));
}

describe('runs again after each change, and only then:', () => {
  test.for([Copy, Sync, Zip, Tar])('$name', async (type) => {
    const { project, fs } = await memoryProject({
      'site/a': 'aaa',
      'site/t': '${v}',
      '/x/api.jar': 'one',
      '/y/api.jar': 'two',
    });
    const captured = { name: 'first', v: 1, suffix: '', text: 'given', skip: '', order: ['/x/api.jar', '/y/api.jar'] };
    const task = project.tasks.create('task', type as typeof Copy).into('out');
    task.from('site', (site) =>
      site.rename((name) => (name === 'a' ? captured.name : name)).exclude(({ name }) => name === captured.skip),
    );
    task
      .filesMatching('t', (file) => file.expand(captured))
      .filesMatching('t', (file) => file.filter((text) => text + captured.suffix))
      .addFile('given', () => captured.text);
    for (const index of [0, 1]) {
      task.from(
        () => captured.order[index],
        (spec) => spec.into(`lib${index}`),
      );
    }
    await expectReruns(project, task, {
      content: () => fs.writeFile('/project/site/a', 'bbb'),
      'new file': () => fs.writeFile('/project/site/b', ''),
      'empty folder': () => fs.mkdir('/project/site/empty'),
      'execute bit': () => fs.chmod('/project/site/a', 0o755),
      'captured by rename': () => {
        captured.name = 'second';
      },
      'captured by a predicate': () => {
        captured.skip = 'b';
      },
      'captured by a filter': () => {
        captured.suffix = '!';
      },
      'expanded value': () => {
        captured.v = 2;
      },
      'given text': () => {
        captured.text = 'other';
      },
      'swapped sources of one name': () => captured.order.reverse(),
      fileMode: () => {
        task.fileMode = 0o600;
      },
      dirMode: () => {
        task.dirMode = 0o700;
      },
      link: () => fs.symlink('a', '/project/site/link'),
      symlinks: () => {
        task.symlinks = 'preserve';
      },
      'link text': () => fs.remove('/project/site/link').then(() => fs.symlink('t', '/project/site/link')),
      into: () => task.into('elsewhere'),
      'deleted output': () => Promise.all(['elsewhere/given', 'build'].map((path) => fs.remove(project.file(path)))),
    });
  });

  test('the settings of archives', async () => {
    const { project, adapters, fs } = await memoryProject({ a: 'a' });
    const zip = project.tasks.create('zip', Zip).from('a');
    await expectReruns(project, zip, {
      level: () => {
        zip.level = 1;
      },
      epoch: () => {
        adapters.environment.variables.SOURCE_DATE_EPOCH = '1700000000';
      },
      timestamp: () => {
        zip.timestamp = new Date(1e12);
      },
      checksum: () => {
        zip.checksum = true;
      },
      'spoilt checksum': () => fs.writeFile(`${zip.archiveFile}.sha256`, ''),
      version: () => {
        project.version = '2';
      },
    });
    const tar = Object.assign(project.tasks.create('tar', Tar).from('a'), { archiveFile: 'build/a' });
    await expectReruns(project, tar, {
      compression: () => {
        tar.compression = 'gzip';
      },
    });
  });

  test('Exec, JavaExec and WriteProperties', async () => {
    const { project, adapters, fs } = await memoryProject({
      'tools/gen': '1',
      'a.jar': 'a',
      'b.jar': 'b',
      'jdk/bin/java': '',
      'jdk/release': '17',
    });
    for (const program of ['gen', 'java']) {
      adapters.processes.define(program, () => fs.writeFile('/project/out', 'made'));
    }
    const exec = Object.assign(project.tasks.create('exec', Exec), { executable: 'tools/gen' });
    exec.outputs.file('out');
    await expectReruns(project, exec, {
      program: () => fs.writeFile('/project/tools/gen', '2'),
      args: () => exec.args.push('x'),
      environment: () => {
        exec.environment.A = 1;
      },
      'removed variable': () => {
        exec.environment.B = undefined;
      },
      workingDir: () => {
        exec.workingDir = 'tools';
      },
      input: () => {
        exec.standardInput = 'in';
      },
    });
    const java = Object.assign(project.tasks.create('java', JavaExec), { mainClass: 'A', javaHome: 'jdk' });
    const jars = ['a.jar', 'b.jar'];
    java.classpath.from(() => jars);
    java.outputs.file('out');
    await expectReruns(project, java, {
      jar: () => fs.writeFile('/project/a.jar', 'c'),
      order: () => jars.reverse(),
      mainClass: () => {
        java.mainClass = 'B';
      },
      jvmArgs: () => java.jvmArgs.push('-Xmx1g'),
      property: () => {
        java.systemProperties.a = 1;
      },
      modulePath: () => java.modulePath.from('b.jar'),
      runtime: () => fs.writeFile('/project/jdk/release', '21'),
    });
    const info = Object.assign(project.tasks.create('info', WriteProperties), { destinationFile: 'info' });
    await expectReruns(project, info, {
      value: () => {
        info.properties.a = 1;
      },
      comment: () => {
        info.comment = 'c';
      },
      file: () => {
        info.destinationFile = 'other';
      },
    });
  });
});

test('an archive that is up to date reads no source, and a reason names the file that changed', async () => {
  const { project, adapters, fs } = await memoryProject({ 'site/a': 'a' });
  const zip = project.tasks.create('zip', Zip).from('site');
  for (let run = 0; run < 2; run++) {
    adapters.clock.advance(5000);
    await runTask(project, zip);
  }
  const allowReads = fs.injectErrors((operation, path) =>
    /^read(File|Stream|Text)$/.test(operation) && !path.includes('.slipway') ? 'EIO' : undefined,
  );
  expect(await outcomeOf(project, zip)).toBe('UP-TO-DATE');
  allowReads();
  await fs.writeFile('/project/site/a', 'b');
  expect((await runTask(project, zip)).reasons).toEqual([expect.stringContaining('site/a')]);
});

test.for([Zip, Tar])('another checkout gets a $name and its checksum from the cache', async (type) => {
  const buildCache = new DirectoryBuildCache(scratch());
  const results: unknown[][] = [];
  for (const text of ['same', 'same', 'else']) {
    const project = diskProject({ 'site/a': text });
    const task = Object.assign(
      project.tasks.create('pack', type as typeof Zip).from('site', scratch({ 'lib.jar': 'jar' })),
      { checksum: true },
    );
    results.push([
      await outcomeOf(project, task, { buildCache }),
      readFileSync(task.archiveFile),
      readFileSync(`${task.archiveFile}.sha256`, 'utf8'),
    ]);
  }
  expect(results.map(([outcome]) => outcome)).toEqual(['EXECUTED', 'FROM-CACHE', 'EXECUTED']);
  expect(results[1]!.slice(1)).toEqual(results[0]!.slice(1));
});

test('watch sees a new file in a source folder', async () => {
  const project = diskProject({ 'site/d/a': 'a' });
  project.tasks.create('stage', Sync).from('site').into('build/stage');
  let runs = 0;
  for await (const result of project.watch(['stage'])) {
    expect(result.outcomeOf(':stage')).toBe('EXECUTED');
    runs += 1;
    if (runs === 2) break;
    writeFiles(project.dir, { 'site/d/new': 'new' });
  }
  expect(readFileSync(project.file('build/stage/d/new'), 'utf8')).toBe('new');
});

test('after any edits to sources and outputs, Sync leaves what its spec resolves to', async () => {
  const path = fc
    .tuple(fc.constantFrom('site', 'site', 'out'), fc.constantFrom('a', 'b', 'a/a', 'a/b', 'a/a/a'))
    .map((parts) => `/project/${parts.join('/')}`);
  const edit = fc.record({ path, kind: fc.constantFrom('one', 'two', 'folder', 'link', 'executable', 'remove') });
  await fc.assert(
    fc.asyncProperty(fc.array(fc.array(edit, { maxLength: 3 }), { minLength: 1, maxLength: 6 }), async (rounds) => {
      const { project, adapters, fs } = await memoryProject({ 'site/fixed': '', '/safe/x': 'safe' });
      const spec = (dir: string) => Object.assign(new CopySpec().from(dir), { symlinks: 'preserve' as const });
      const sync = project.tasks.create('sync', Sync).with(spec('site')).into('out');
      const listing = async (dir: string) =>
        Promise.all(
          (await spec(dir).entries(adapters)).map(async (entry) => [
            entry.path,
            entry.mode,
            entry.linkTarget ?? (entry.type === 'file' && (await fs.readText(entry.source!))),
          ]),
        );
      for (const edits of rounds) {
        for (const { path, kind } of edits) {
          for (let above = path; above.split('/').length > 3; above = above.replace(/\/\w+$/, '')) {
            if ((await fs.lstat(above))?.type !== 'directory' && above !== path) await fs.remove(above);
          }
          await fs.remove(path);
          if (kind === 'folder') {
            await fs.mkdir(path);
          } else if (kind === 'link') {
            await fs.symlink('/safe', path);
          } else if (kind !== 'remove') {
            await fs.writeFile(path, kind.slice(0, 3), { mode: kind === 'executable' ? 0o755 : 0o644 });
          }
        }
        await runTask(project, sync);
        expect(await listing('out')).toEqual(await listing('site'));
      }
      expect(await listing('/safe')).toEqual([['x', 0o644, 'safe']]);
    }),
    { seed: 6, numRuns: 150 },
  );
});
