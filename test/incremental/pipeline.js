// A small build with a task of each kind: one that rebuilds all, one that works on changes alone, a Sync and a Zip.
import { basename } from 'node:path';

export function pipeline({ Project, Sync, Zip }, options, suffix, pause = async () => undefined) {
  const project = new Project({ name: 'p', ...options });
  const upper = project.tasks.register('upper', (task) => {
    task.inputs.sources(project.files('src').matching({ include: ['*.txt'] })).property('suffix', suffix);
    task.outputs.dir('build/upper').cacheIf(() => true);
    task.doLast(async ({ fs, inputChanges }) => {
      const { incremental, added, changed, removed } = await inputChanges();
      const outputOf = (file) => `build/upper/${basename(file)}`;
      for (const file of incremental ? removed : (await fs.readdir('build/upper')).map((entry) => entry.name)) {
        await fs.remove(outputOf(file));
      }
      for (const file of [...added, ...changed]) {
        await pause();
        await fs.writeFile(outputOf(file), (await fs.readText(file)).toUpperCase() + suffix, {
          mode: (await fs.stat(file)).mode,
        });
      }
    });
  });
  const joined = project.tasks.register('join', (task) => {
    const parts = upper.outputFiles.matching();
    task.inputs.files(parts);
    task.outputs.file('build/joined').cacheIf(() => true);
    task.doLast(async (context) => {
      await context.fs.writeFile(
        'build/joined',
        (async function* () {
          for (const file of await parts.paths(context)) {
            await pause();
            yield await context.fs.readFile(file);
          }
        })(),
        { mode: 0o644 },
      );
    });
  });
  const stage = project.tasks.register('stage', Sync, (sync) =>
    sync
      .from(joined, 'src')
      .from(upper, (spec) => spec.into('upper'))
      .into('build/stage'),
  );
  project.tasks.register('pack', Zip, (zip) => (zip.from(stage).archiveFile = 'build/all.zip'));
  return project;
}

/** The content and the execute bit of every file below a folder, leaving out what a killed process was writing. */
export async function snapshot(fs, dir, prefix = '') {
  const files = {};
  for (const { name, type } of (await fs.stat(dir)) ? await fs.readdir(dir) : []) {
    const path = `${dir}/${name}`;
    if (name.startsWith('.slipway-')) continue;
    if (type === 'directory') {
      Object.assign(files, await snapshot(fs, path, `${prefix}${name}/`));
    } else {
      files[prefix + name] =
        `${(await fs.stat(path)).mode & 0o100} ${Buffer.from(await fs.readFile(path)).toString('base64')}`;
    }
  }
  return files;
}
