// Real builds. Jest's sandbox has an Error, a Promise and a Date of its own, so Node's values are no instances of them.
const { execFileSync } = require('node:child_process');
const { randomBytes } = require('node:crypto');
const fs = require('node:fs');
const { join } = require('node:path');
const { runInThisContext } = require('node:vm');
const { expect, test } = require('@jest/globals');
const { DirectoryBuildCache, Exec, Project, Tar, Zip } = require('slipway');
const { FatJar } = require('slipway/java');

/** A project in a new folder, with a file for each way of compressing: at once, on a thread, and in blocks. */
function newProject() {
  const dir = fs.mkdtempSync(join(__dirname, 'project-'));
  fs.mkdirSync(join(dir, 'files'));
  fs.writeFileSync(join(dir, 'files/small.txt'), 'small');
  fs.writeFileSync(join(dir, 'files/medium.txt'), randomBytes(100_000).toString('hex'));
  fs.writeFileSync(join(dir, 'files/large.txt'), randomBytes(3_000_000).toString('hex'));
  return new Project({ name: 'shop', dir });
}

const unpackers = {
  zip: (archive) => execFileSync('unzip', ['-p', archive], { maxBuffer: 2 ** 24 }),
  tar: (archive) => execFileSync('tar', ['-xzOf', archive], { maxBuffer: 2 ** 24 }),
};

test.each([
  ['zip', Zip, {}],
  ['tar', Tar, { compression: 'gzip' }],
])('a %s holds its files', async (format, type, settings) => {
  const project = newProject();
  const pack = Object.assign(project.tasks.create('pack', type), settings);
  pack.from('files').include('*.txt');

  await project.run(['pack']);

  const files = ['large', 'medium', 'small'].map((name) => fs.readFileSync(project.file(`files/${name}.txt`)));
  expect(unpackers[format](pack.archiveFile).equals(Buffer.concat(files))).toBe(true);
});

test("a file's date from Node serves as a timestamp and as an input", async () => {
  const project = newProject();
  const { mtime } = fs.statSync(project.file('files/small.txt'));
  const pack = project.tasks.create('pack', Zip).from('files/small.txt');
  pack.timestamp = mtime;
  pack.inputs.property('changed', mtime);
  pack.inputs.property('cloned', structuredClone([new Map(), new Set(), /a/]));

  expect((await project.run(['pack'])).outcomeOf(pack)).toBe('EXECUTED');
});

test("a program's output comes back from the cache", async () => {
  const project = newProject();
  const copy = project.tasks.create('copy', Exec);
  copy.executable = process.execPath;
  copy.args = ['-e', "fs.writeFileSync('copy.txt', fs.readFileSync(0))"];
  copy.standardInput = fs.readFileSync(project.file('files/small.txt'));
  copy.outputs.file('copy.txt');
  copy.outputs.cacheIf(() => true);
  const buildCache = new DirectoryBuildCache(project.file('cache'));

  const first = await project.run(['copy'], { buildCache });
  fs.rmSync(project.file('copy.txt'));
  const second = await project.run(['copy'], { buildCache });

  expect([first.outcomeOf(copy), second.outcomeOf(copy)]).toEqual(['EXECUTED', 'FROM-CACHE']);
  expect(fs.readFileSync(project.file('copy.txt'), 'utf8')).toBe('small');
});

test("an error of Node's keeps its message and is the cause", async () => {
  const project = newProject();
  project.tasks.create('read').doLast(() => fs.promises.readFile(project.file('missing.txt')));

  await expect(project.run(['read'])).rejects.toMatchObject({
    message: expect.stringContaining('ENOENT: no such file'),
    result: { failures: [{ error: { code: 'ENOENT' } }] },
  });
});

test("an error of Node's that only gathers others shows their messages", async () => {
  const project = newProject();
  const gathered = runInThisContext("new AggregateError([new Error('refused'), new Error('unreachable')])");
  project.tasks.create('connect').doLast(() => Promise.reject(gathered));

  await expect(project.run(['connect'])).rejects.toThrow('refused; unreachable');
});

test('a damaged jar is called so', async () => {
  const project = newProject();
  const jar = project.tasks.create('jar', Zip).from('files/small.txt');
  await project.run([jar]);
  const bytes = fs.readFileSync(jar.archiveFile);
  const directoryOffsetField = bytes.length - 6;
  bytes.writeUInt32LE(bytes.length - 1, directoryOffsetField);
  fs.writeFileSync(project.file('damaged.jar'), bytes);
  project.tasks.create('fat', FatJar).classpath.from('damaged.jar');

  await expect(project.run(['fat'])).rejects.toThrow('it is cut short or damaged');
});
