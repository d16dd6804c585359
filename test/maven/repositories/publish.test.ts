import { join } from 'node:path';
import type { Project } from 'slipway';
import { expect, test } from 'vitest';
import { output } from '../../support/java.js';
import { failure, jarsOn, javaProject, pathsOn } from '../../support/maven.js';
import { projectNeeding, publisher, serveFiles } from '../../support/maven-servers.js';
import { ACCEPT_UPLOADS, startNginx } from '../../support/nginx.js';
import { need } from '../../support/programs.js';
import { readFiles, scratch, writeFiles } from '../../support/scratch.js';

function publishAs(project: Project, version: string) {
  project.version = version;
  return project.run(['publish']);
}

/** A folder, in the shape that a server has. */
function folderTarget() {
  const folder = scratch();
  return { url: folder, root: folder };
}

test('a release has its jars, its POM and its metadata, each with checksums', async () => {
  const target = scratch();
  const { project, java } = publisher(target);
  java.withSourcesJar();
  java.publishing.artifactId = 'renamed';
  for (const version of ['1.10', '1.9']) await publishAs(project, version);

  const files = readFiles(join(target, 'com/example/renamed'));
  const published = ['1.9/renamed-1.9.jar', '1.9/renamed-1.9-sources.jar', '1.9/renamed-1.9.pom', 'maven-metadata.xml'];
  const endings = ['', '.md5', '.sha1', '.sha256', '.sha512'];
  const expected = published.flatMap((path) => endings.map((ending) => path + ending));
  const actual = Object.keys(files).filter((path) => !path.startsWith('1.10'));
  expect(actual.sort()).toEqual(expected.sort());
  expect(files['maven-metadata.xml']).toMatch(
    /<release>1.10<\/release>\s*<versions>\s*<version>1.9<\/version>\s*<version>1.10<\/version>/,
  );
});

test('each snapshot is a new build, which a lock file can pin', async (context) => {
  need(context, 'nginx', 'unzip');
  const server = await startNginx(() => ACCEPT_UPLOADS);
  const library = publisher(server.url);
  const { project, java } = projectNeeding('com.example:lib:2-SNAPSHOT', server.url);
  java.repositories.refreshAfterMs = 0;
  const publish = (text: string) => {
    writeFiles(library.dir, { 'src/main/resources/build.txt': text });
    return publishAs(library.project, '2-SNAPSHOT');
  };
  const inUse = async () => output('unzip', '-p', (await pathsOn(project))[0]!, 'build.txt');

  await publish('one');
  expect(await inUse()).toBe('one');
  await publish('two');
  expect(await jarsOn(project)).toEqual([expect.stringMatching(/^lib-2-\d{8}\.\d{6}-2$/)]);
  await project.run(['lockDependencies']);
  await publish('three');
  expect(await inUse()).toBe('two');
});

test.for(['a folder', 'a server'])(
  'publishing again mends metadata in %s that an interrupted run left with old checksums',
  async (kind, context) => {
    const { url, root } = kind === 'a server' ? await serveFiles(context, {}, () => ACCEPT_UPLOADS) : folderTarget();
    const { project } = publisher(url);
    await publishAs(project, '1.0');
    await publishAs(project, '2-SNAPSHOT');

    writeFiles(join(root, 'com/example/lib'), {
      'maven-metadata.xml.sha1': '0'.repeat(40),
      '2-SNAPSHOT/maven-metadata.xml.sha1': '0'.repeat(40),
    });
    await publishAs(project, '2-SNAPSHOT');

    expect(await jarsOn(projectNeeding('com.example:lib:(,1.5]', url).project)).toEqual(['lib-1.0']);
    expect(await jarsOn(projectNeeding('com.example:lib:2-SNAPSHOT', url).project)).toEqual([
      expect.stringMatching(/-2$/),
    ]);
  },
);

test('what cannot be published is refused before anything is uploaded', async () => {
  const target = scratch();
  async function refusal(settings: Partial<Project>) {
    const { project } = publisher(target);
    Object.assign(project, settings);
    return (await failure(project.run(['publish']))).message;
  }
  expect(await refusal({ group: undefined })).toContain("the group of project ':' must be like 'com.example'");
  expect(await refusal({ version: undefined })).toContain("the version of project ':' must be like '1.0'");
  expect(await refusal({ description: 'a\0b' })).toContain('which XML cannot carry');
  expect((await failure(javaProject().project.run(['publish']))).message).toContain('Add one with publishing.maven()');
  expect(readFiles(target)).toEqual({});
});
