import { execFileSync } from 'node:child_process';
import { existsSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, test } from 'vitest';
import { javaClass, output } from '../support/java.js';
import {
  DEBIAN_REPOSITORY,
  deps,
  failure,
  gav,
  jarsOn,
  javaProject,
  managed,
  module,
  pathsOn,
  pomOnly,
  pomText,
  repository,
  tag,
} from '../support/maven.js';
import { startNginx } from '../support/nginx.js';
import { need } from '../support/programs.js';
import { readFiles, scratch, writeFiles } from '../support/scratch.js';

const COMPILER_PLUGIN = `${DEBIAN_REPOSITORY}/org/apache/maven/plugins/maven-compiler-plugin`;

function publisher(target: string, files = {}, options = {}) {
  const made = javaProject(files, { name: 'lib' });
  made.project.group = 'com.example';
  made.java.publishing.maven(target, options);
  return made;
}

function consumer(coordinates: string, ...repositories: string[]) {
  const made = javaProject();
  for (const location of repositories) made.java.repositories.maven(location);
  made.java.dependencies.implementation(coordinates);
  return made;
}

test('a release has its jars, its POM and its metadata, each with checksums', async () => {
  const target = scratch();
  const { project, java } = publisher(target);
  java.withSourcesJar();
  java.publishing.artifactId = 'renamed';
  for (const version of ['1.10', '1.9']) await Object.assign(project, { version }).run(['publish']);
  const files = readFiles(join(target, 'com/example/renamed'));
  const expected = [
    '1.9/renamed-1.9.jar',
    '1.9/renamed-1.9-sources.jar',
    '1.9/renamed-1.9.pom',
    'maven-metadata.xml',
  ].flatMap((path) => ['', '.md5', '.sha1', '.sha256', '.sha512'].map((ending) => path + ending));
  expect(
    Object.keys(files)
      .filter((path) => !path.startsWith('1.10'))
      .sort(),
  ).toEqual(expected.sort());
  expect(files['maven-metadata.xml']).toMatch(
    /<release>1.10<\/release>\s*<versions>\s*<version>1.9<\/version>\s*<version>1.10<\/version>/,
  );
});

test('the POM gives a user the classpaths that the project would', async () => {
  const others = repository(
    pomOnly('g:bom:1', managed('g:api:1')),
    module('g:api:1', deps('g:unwanted:1')),
    module('g:alone:2', deps('g:gone:1')),
  );
  const target = scratch();
  const { project, java } = publisher(target, { 'a.jar': '' });
  const part = javaProject({}, { name: 'part', parent: project });
  part.project.group = 'com.example';
  part.java.publishing.maven(target);
  java.repositories.maven(others);
  project.description = 'Fast </description> & <small>';
  java.dependencies
    .platform('g:bom:1')
    .force('g:alone:2')
    .api({ module: 'g:api', exclude: ['g:unwanted'] });
  java.dependencies
    .implementation(part.project, { module: 'g:alone:1', transitive: false }, project.files('a.jar'))
    .testImplementation('g:gone:1');
  expect((await project.run(['publish'])).resultOf(':publish')?.warnings).toEqual([
    expect.stringContaining('A POM cannot name files'),
  ]);
  const user = consumer('com.example:lib:1.0', target, others).project;
  expect(await jarsOn(user, (sets) => sets.main.compileClasspath)).toEqual(['lib-1.0', 'api-1']);
  expect(await jarsOn(user)).toEqual(['lib-1.0', 'api-1', 'part-1.0', 'alone-2']);
  expect(readFiles(target)['com/example/lib/1.0/lib-1.0.pom']).toContain(
    '<description>Fast &lt;/description&gt; &amp; &lt;small&gt;</description>',
  );
});

test('the POM states the version in use where none is declared, or several are', async () => {
  const others = repository(
    pomOnly('g:bom:1', managed('g:x:3')),
    pomOnly('g:unrelated:1'),
    module('g:x:3'),
    module('g:y:1'),
    module('g:y:2'),
  );
  const target = scratch();
  const { project, java } = publisher(target);
  const part = javaProject({}, { name: 'part', parent: project });
  part.project.group = 'com.example';
  part.java.dependencies.platform('g:bom:1');
  part.java.repositories.maven(others);
  java.repositories.maven(others);
  java.dependencies.platform('g:unrelated:1').api('g:y:1').implementation(part.project, 'g:x', 'g:y:2');
  await project.run([':publish']);
  expect(readFiles(target)['com/example/lib/1.0/lib-1.0.pom']!.replace(/\s/g, '')).toMatch(
    new RegExp(`${gav('g:y:2')}<scope>compile<.*${gav('g:x:3')}`),
  );
});

test('each snapshot is a new build, which a lock file can pin', async (context) => {
  need(context, 'nginx', 'unzip');
  const server = await startNginx(() => 'dav_methods PUT; create_full_put_path on;');
  const library = publisher(server.url);
  const { project, java } = consumer('com.example:lib:2-SNAPSHOT', server.url);
  java.repositories.refreshAfterMs = 0;
  const publish = (text: string) => {
    writeFiles(library.dir, { 'src/main/resources/build.txt': text });
    return Object.assign(library.project, { version: '2-SNAPSHOT' }).run(['publish']);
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
    if (kind === 'a server') need(context, 'nginx');
    const folder = scratch();
    const { url, root } =
      kind === 'a server'
        ? await startNginx(() => 'dav_methods PUT; create_full_put_path on;')
        : { url: folder, root: folder };
    const { project } = publisher(url);
    const publish = (version: string) => Object.assign(project, { version }).run(['publish']);
    await publish('1.0');
    await publish('2-SNAPSHOT');
    writeFiles(join(root, 'com/example/lib'), {
      'maven-metadata.xml.sha1': '0'.repeat(40),
      '2-SNAPSHOT/maven-metadata.xml.sha1': '0'.repeat(40),
    });
    await publish('2-SNAPSHOT');
    expect(await jarsOn(consumer('com.example:lib:(,1.5]', url).project)).toEqual(['lib-1.0']);
    expect(await jarsOn(consumer('com.example:lib:2-SNAPSHOT', url).project)).toEqual([expect.stringMatching(/-2$/)]);
  },
);

test('what cannot be published is refused before anything is uploaded', async () => {
  const target = scratch();
  const refusal = async (change: object) =>
    (await failure(Object.assign(publisher(target).project, change).run(['publish']))).message;
  expect(await refusal({ group: undefined })).toContain("the group of project ':' must be like 'com.example'");
  expect(await refusal({ version: undefined })).toContain("the version of project ':' must be like '1.0'");
  expect(await refusal({ description: 'a\0b' })).toContain('which XML cannot carry');
  expect((await failure(javaProject().project.run(['publish']))).message).toContain('Add one with publishing.maven()');
  expect(readFiles(target)).toEqual({});
});

test('real Maven compiles against a release and a snapshot that were published with credentials', async (context) => {
  need(context, 'nginx', 'mvn', 'javac', COMPILER_PLUGIN);
  const server = await startNginx((dir) => {
    writeFileSync(join(dir, 'users'), 'builder:{PLAIN}secret\n');
    return `dav_methods PUT; create_full_put_path on; location / { limit_except GET { auth_basic repository; auth_basic_user_file ${dir}/users; } }`;
  });
  const credentials = { username: 'builder', password: 'secret' };
  expect((await failure(publisher(server.url).project.run(['publish']))).message).toMatch(
    /^Cannot upload .* answered 401/,
  );
  const { project, java } = publisher(server.url, javaClass('Lib'), { credentials });
  const part = javaProject(javaClass('Part'), { name: 'part', parent: project });
  Object.assign(part.project, { group: 'com.example', version: '3-SNAPSHOT' });
  part.java.publishing.maven(server.url, { credentials });
  java.dependencies.api(part.project);
  await project.run(['publish']);

  const installed = readdirSync(COMPILER_PLUGIN).find((version) =>
    existsSync(`${COMPILER_PLUGIN}/${version}/maven-compiler-plugin-${version}.jar`),
  );
  const compiler = tag('plugin', gav(`org.apache.maven.plugins:maven-compiler-plugin:${installed}`));
  const at = (kind: string, url: string) =>
    tag(
      kind,
      tag('id', 'central'),
      tag('url', url),
      tag('releases', tag('checksumPolicy', kind === 'repository' ? 'fail' : 'ignore')),
      tag('snapshots', tag('checksumPolicy', 'fail')),
    );
  const dir = scratch({
    ...javaClass('User', 'Lib lib; Part part;'),
    'settings.xml': '<settings/>',
    'pom.xml': pomText(
      'g:user:1',
      deps('com.example:lib:[1,2)'),
      tag('repositories', at('repository', server.url)),
      tag('pluginRepositories', at('pluginRepository', pathToFileURL(DEBIAN_REPOSITORY).href)),
      tag('build', tag('plugins', compiler)),
    ),
  });
  // Offline, but for loopback and folders.
  const offline = ['--offline', '-Daether.offline.hosts=127.0.0.1', '-Daether.offline.protocols=file'];
  const isolated = [
    '--settings',
    'settings.xml',
    '--global-settings',
    'settings.xml',
    `-Dmaven.repo.local=${dir}/local`,
  ];
  execFileSync(
    'mvn',
    [
      '--batch-mode',
      ...offline,
      ...isolated,
      '-Dmaven.compiler.release=11',
      'org.apache.maven.plugins:maven-compiler-plugin:compile',
    ],
    { cwd: dir, encoding: 'utf8', env: { ...process.env, HOME: dir, MAVEN_OPTS: `-Duser.home=${dir}` } },
  );
  expect(Object.keys(readFiles(join(dir, 'target/classes')))).toEqual(['demo/User.class']);
  expect(server.accessLog()).toMatch(
    /GET \/com\/example\/part\/3-SNAPSHOT\/part-3-[\d.]+-1\.jar\.sha1 .* 200 .*Apache-Maven/,
  );
});
