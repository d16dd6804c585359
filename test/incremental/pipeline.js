// A small build with a task of each kind: one that works on changes alone, one that rebuilds all, a Sync and a Zip.
import { basename } from 'node:path';

/** `pause` is awaited before each file that an action handles. */
export function pipeline({ Project, Sync, Zip }, options, suffix, pause = async () => undefined) {
  const project = new Project({ name: 'p', ...options });

  const upper = project.tasks.register('upper', (task) => {
    task.inputs.sources(project.files('src').matching({ include: ['*.txt'] })).property('suffix', suffix);
    task.outputs.dir('build/upper').cacheIf(() => true);
    task.doLast((context) => upperCaseChanges(context, suffix, pause));
  });

  const joined = project.tasks.register('join', (task) => {
    const parts = upper.outputFiles.matching();
    task.inputs.files(parts);
    task.outputs.file('build/joined').cacheIf(() => true);
    task.doLast((context) => context.fs.writeFile('build/joined', contentsOf(parts, context, pause), { mode: 0o644 }));
  });

  const stage = project.tasks.register('stage', Sync, (sync) => {
    sync.from(joined, 'src');
    sync.from(upper, (spec) => spec.into('upper'));
    sync.into('build/stage');
  });

  project.tasks.register('pack', Zip, (zip) => {
    zip.from(stage);
    zip.archiveFile = 'build/all.zip';
  });
  return project;
}

async function upperCaseChanges({ fs, inputChanges }, suffix, pause) {
  const { incremental, added, changed, removed } = await inputChanges();
  const outputOf = (file) => `build/upper/${basename(file)}`;

  const stale = incremental ? removed : (await fs.readdir('build/upper')).map((entry) => entry.name);
  for (const file of stale) await fs.remove(outputOf(file));

  for (const file of [...added, ...changed]) {
    await pause();
    const text = await fs.readText(file);
    const { mode } = await fs.stat(file);
    await fs.writeFile(outputOf(file), text.toUpperCase() + suffix, { mode });
  }
}

async function* contentsOf(files, context, pause) {
  for (const file of await files.paths(context)) {
    await pause();
    yield await context.fs.readFile(file);
  }
}

/** The content and the execute bit of every file below a folder, leaving out what a killed process was writing. */
export async function snapshot(fs, dir, prefix = '') {
  if (!(await fs.stat(dir))) return {};
  const files = {};
  for (const { name, type } of await fs.readdir(dir)) {
    if (name.startsWith('.slipway-')) continue;
    const path = `${dir}/${name}`;
    if (type === 'directory') Object.assign(files, await snapshot(fs, path, `${prefix}${name}/`));
    else files[prefix + name] = await describeFile(fs, path);
  }
  return files;
}

async function describeFile(fs, path) {
  const { mode } = await fs.stat(path);
  const content = Buffer.from(await fs.readFile(path));
  return `${mode & 0o100} ${content.toString('base64')}`;
}
