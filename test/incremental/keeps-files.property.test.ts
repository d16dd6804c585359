// The habits of real builds, drawn at random: a task that rewrites its inputs, outputs that overlap, the user's files
// among the results, lost state, and a fault at any file operation.
import fc from 'fast-check';
import { Copy, Delete, DirectoryBuildCache, Project, Sync, Zip } from 'slipway';
import { memoryAdapters } from 'slipway/testing';
import { expect, test } from 'vitest';
import { settled } from '../support/runs.js';
import { snapshot } from './pipeline.js';

const NAMES = ['a', 'b'];

async function sourcesIn({ fs }) {
  const texts = [];
  for (const name of NAMES) {
    if (await fs.stat(`src/${name}`)) texts.push([name, await fs.readText(`src/${name}`)]);
  }
  return texts;
}

async function format(context) {
  for (const [name, text] of await sourcesIn(context)) await context.fs.writeFile(`src/${name}`, text.trim());
}

async function patchReadme(context) {
  const [title] = (await context.fs.readText('README')).split('\n');
  await context.fs.writeFile('README', `${title}\n${await sourcesIn(context)}`);
}

function buildIn(dir, adapters) {
  const project = new Project({ name: 'site', dir, adapters });
  function define(name, declareOutput, action) {
    const task = project.tasks.create(name).doLast(action);
    task.inputs.sources(name === 'format' ? project.files('.').matching({ include: ['s*/?'] }) : 'src');
    declareOutput(task.outputs).cacheIf(() => true);
    return name === 'format' ? task : task.dependsOn('format');
  }
  const writing = (path, mark) => async (context) => context.fs.writeFile(path, mark + (await sourcesIn(context)));

  const formatter = define('format', (outputs) => outputs.dir('src'), format);
  const readme = define('readme', (outputs) => outputs.file('README'), patchReadme);
  const report = define('report', (outputs) => outputs.dir('reports'), writing('reports/all', 'report'));
  // Three tasks share a folder, and two of them one file in it.
  const draft = define('draft', (outputs) => outputs.dir('public'), writing('public/index', 'draft'));
  const index = define('index', (outputs) => outputs.dir('public'), writing('public/index', 'index')).dependsOn(draft);
  const logo = project.tasks.create('logo', Copy).addFile('logo', 'logo').into('public');
  const stage = project.tasks.create('stage', Sync).from('public').into('live').preserve('*.{db,log}');
  stage.dependsOn(index, logo);
  project.tasks.create('pack', Zip).from(report).from('public').dependsOn(stage, readme);
  project.tasks.create('tidy', Delete).delete(formatter, readme, report, draft, index, logo, stage);
  return project;
}

const USER_FILES = ['public/mine', 'reports/notes', 'live/orders.db', 'src/notes.txt'];
const text = fc.constantFrom('x', ' y ', 'longer ');
const anyEdit = fc.oneof(
  { weight: 3, arbitrary: fc.record({ path: fc.constantFrom('src/a', 'src/b'), text: fc.option(text, { freq: 3 }) }) },
  fc.record({ path: fc.constantFrom(...USER_FILES), text }),
  fc.record({ path: fc.constant('README'), text }),
);
const anyStep = fc.record({
  edits: fc.array(anyEdit, { maxLength: 3 }),
  mishap: fc.option(fc.constantFrom('tidy', 'build', 'public/index', 'reports/all'), { freq: 2 }),
  faultAt: fc.option(fc.nat(500), { freq: 4 }),
  cached: fc.boolean(),
});

/** One checkout that keeps its state, beside the user's files as they ought to be. */
async function newCheckout() {
  const adapters = memoryAdapters();
  const { fs } = adapters;
  const own = new Map();
  const run = (dir, task, options) => settled(buildIn(dir, adapters).run([task], options));

  async function edit({ path, text: content }) {
    if (content === null) own.delete(path);
    else own.set(path, content);
    await (content === null ? fs.remove(`/one/${path}`) : fs.writeFile(`/one/${path}`, content));
  }

  async function runWithFault(task, options, faultAt) {
    let count = 0;
    const stop = fs.injectErrors(() => {
      count += 1;
      return count === faultAt ? 'EIO' : undefined;
    });
    return run('/one', task, options).finally(stop);
  }

  async function cleanBuild() {
    await fs.remove('/clean');
    for (const [path, content] of own) await fs.writeFile(`/clean/${path}`, content);
    await run('/clean', 'pack');
    return results('/clean');
  }

  function results(dir) {
    return Promise.all(['public', 'reports', 'live', 'build'].map((name) => snapshot(fs, `${dir}/${name}`)));
  }

  async function expectUserFiles() {
    for (const [path, content] of own) {
      const [firstLine] = (await fs.readText(`/one/${path}`)).split('\n');
      expect([path, firstLine.trim()]).toEqual([path, content.trim()]);
    }
  }

  await edit({ path: 'README', text: 'Title' });
  return { fs, edit, run, runWithFault, cleanBuild, results, expectUserFiles };
}

test("whatever befalls a build, the user's files survive and the next one equals a clean one", async () => {
  const outcomes = new Set();
  const property = fc.asyncProperty(fc.array(anyStep, { minLength: 3, maxLength: 8 }), async (steps) => {
    const checkout = await newCheckout();
    for (const { edits, mishap, faultAt, cached } of steps) {
      const options = { buildCache: cached ? new DirectoryBuildCache('/cache') : undefined };
      for (const edit of edits) await checkout.edit(edit);
      if (mishap === 'tidy') await checkout.runWithFault('tidy', options, faultAt);
      else if (mishap) await checkout.fs.remove(`/one/${mishap}`);

      const shaken = await checkout.runWithFault('pack', options, faultAt);
      await checkout.expectUserFiles();
      const result = shaken.success ? shaken : await checkout.run('/one', 'pack', options);

      expect(result.failures).toEqual([]);
      await checkout.expectUserFiles();
      expect(await checkout.results('/one')).toEqual(await checkout.cleanBuild());
      for (const task of shaken.tasks) outcomes.add(task.outcome);
    }
  });

  await fc.assert(property, { seed: 20261223, numRuns: 100 });
  expect([...outcomes].sort()).toEqual(['EXECUTED', 'FAILED', 'FROM-CACHE', 'NO-SOURCE', 'UP-TO-DATE']);
});
