// What a cache that has grown old needs of its servers.
import { Project } from 'slipway';
import { javaPlugin } from 'slipway/java';
import { memoryAdapters } from 'slipway/testing';
import { expect, test } from 'vitest';
import { deps, failure, jarsOn, module, pomOnly, stem, tag } from '../../support/maven.js';
import { withChecksums } from '../../support/maven-servers.js';
import { ANNOUNCEMENT, described, variant } from '../../support/module-metadata.js';

const YEAR_MS = 365 * 24 * 60 * 60 * 1000;

/** A company's empty repository stands before the one with the modules. */
function world(wanted, ...modules) {
  const adapters = memoryAdapters();
  for (const [path, content] of Object.entries(withChecksums(...modules))) {
    adapters.http.resources.set(`https://central.test/${path}`, content);
  }
  async function build({ isDown }) {
    const asked = [];
    const warnings = [];
    async function request(given) {
      asked.push(given.url);
      if (isDown) throw new Error('down');
      return adapters.http.request(given);
    }
    const project = new Project({ name: 'app', adapters: { ...adapters, http: { request } } });
    const { repositories, dependencies } = project.apply(javaPlugin);
    repositories.maven('https://company.test').maven('https://central.test');
    dependencies.runtimeOnly(wanted);
    const jars = await jarsOn(project, undefined, {
      onEvent: (it) => it.level === 'warn' && warnings.push(it.message),
    });
    await adapters.clock.advance(YEAR_MS);
    return { jars, warnings, asked };
  }
  return { build, fs: adapters.fs };
}

test('releases need none, nor do an exact range, a POM without a jar and metadata that is missing', async () => {
  const modules = [pomOnly('g:all:1', deps('g:a:[1]', 'g:b:1')), module('g:a:1'), module('g:b:1', ANNOUNCEMENT)];
  const { build } = world('g:all:1', ...modules);
  await build({ isDown: false });
  expect(await build({ isDown: true })).toEqual({ jars: ['a-1', 'b-1'], warnings: [], asked: [] });
});

test('a range makes do with the old list of versions, and says so', async () => {
  const list = { 'g/a/maven-metadata.xml': tag('metadata', tag('versioning', tag('versions', tag('version', '1')))) };
  const { build } = world('g:a:[1,2)', module('g:a:1'), list);
  await build({ isDown: false });
  expect(await build({ isDown: true })).toMatchObject({
    jars: ['a-1'],
    warnings: Array(2).fill(expect.stringContaining('cannot be asked for newer versions')),
  });
});

test('a release that was cached without its module metadata is used as it was, if its jar is there', async () => {
  const { build, fs } = world('g:a:1', described('g:a:1', [variant('java-runtime', { files: [{ url: 'a-1.jar' }] })]));
  await build({ isDown: false });
  const cache = '/home/user/.cache/slipway/maven-1';
  const { name } = (await fs.readdir(cache)).find((folder) => folder.name.startsWith('central'));
  const forget = (extension) => fs.remove(`${cache}/${name}/entries/${stem('g:a:1')}.${extension}.json`);

  await forget('module');
  expect(await build({ isDown: true })).toMatchObject({
    jars: ['a-1'],
    warnings: [expect.stringContaining('g:a:1 is read from its POM alone. Cannot download')],
  });
  await forget('jar');
  expect((await failure(build({ isDown: true }))).message).toContain('a-1.module: down');
});
