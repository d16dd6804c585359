import { execFileSync } from 'node:child_process';
import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, test } from 'vitest';
import { javaClass } from '../../support/java.js';
import { DEBIAN_REPOSITORY, deps, failure, gav, javaProject, pomText, tag } from '../../support/maven.js';
import { publisher } from '../../support/maven-servers.js';
import { ACCEPT_UPLOADS, requireLogin, startNginx } from '../../support/nginx.js';
import { need } from '../../support/programs.js';
import { readFiles, scratch } from '../../support/scratch.js';

const COMPILER_PLUGIN = `${DEBIAN_REPOSITORY}/org/apache/maven/plugins/maven-compiler-plugin`;

/** The `<plugin>` for the version of the compiler plugin that is installed. */
function compilerPlugin() {
  const hasJar = (version: string) => existsSync(`${COMPILER_PLUGIN}/${version}/maven-compiler-plugin-${version}.jar`);
  return tag(
    'plugin',
    gav(`org.apache.maven.plugins:maven-compiler-plugin:${readdirSync(COMPILER_PLUGIN).find(hasJar)}`),
  );
}

/** The content of a repository's element. Its id takes the place of Maven's default repository. */
function repositoryAt(url: string, releaseChecksums: 'fail' | 'ignore') {
  const releases = tag('releases', tag('checksumPolicy', releaseChecksums));
  const snapshots = tag('snapshots', tag('checksumPolicy', 'fail'));
  return tag('id', 'central') + tag('url', url) + releases + snapshots;
}

/** A Maven project whose one class needs both published modules. */
function mavenProject(url: string) {
  const plugins = pathToFileURL(DEBIAN_REPOSITORY).href;
  return scratch({
    ...javaClass('User', 'Lib lib; Part part;'),
    'settings.xml': '<settings/>',
    'pom.xml': pomText(
      'g:user:1',
      deps('com.example:lib:[1,2)'),
      tag('repositories', tag('repository', repositoryAt(url, 'fail'))),
      tag('pluginRepositories', tag('pluginRepository', repositoryAt(plugins, 'ignore'))),
      tag('build', tag('plugins', compilerPlugin())),
    ),
  });
}

function compileWithMaven(dir: string) {
  const offlineButForLoopback = ['--offline', '-Daether.offline.hosts=127.0.0.1', '-Daether.offline.protocols=file'];
  const ownSettings = ['--settings', 'settings.xml', '--global-settings', 'settings.xml'];
  const args = [
    '--batch-mode',
    ...offlineButForLoopback,
    ...ownSettings,
    `-Dmaven.repo.local=${dir}/local`,
    '-Dmaven.compiler.release=11',
    'org.apache.maven.plugins:maven-compiler-plugin:compile',
  ];
  const env = { ...process.env, HOME: dir, MAVEN_OPTS: `-Duser.home=${dir}` };
  execFileSync('mvn', args, { cwd: dir, encoding: 'utf8', env });
}

test('real Maven compiles against a release and a snapshot that were published with credentials', async (context) => {
  need(context, 'nginx', 'mvn', 'javac', COMPILER_PLUGIN);
  const credentials = { username: 'builder', password: 'secret' };
  const server = await startNginx(
    (dir) => `${ACCEPT_UPLOADS} location / { limit_except GET { ${requireLogin(dir, credentials)} } }`,
  );
  const refusal = await failure(publisher(server.url).project.run(['publish']));
  expect(refusal.message).toMatch(/^Cannot upload .* answered 401/);

  const { project, java } = publisher(server.url, javaClass('Lib'), { credentials });
  const part = javaProject(javaClass('Part'), { name: 'part', parent: project });
  Object.assign(part.project, { group: 'com.example', version: '3-SNAPSHOT' });
  part.java.publishing.maven(server.url, { credentials });
  java.dependencies.api(part.project);
  await project.run(['publish']);

  const dir = mavenProject(server.url);
  compileWithMaven(dir);
  expect(Object.keys(readFiles(join(dir, 'target/classes')))).toEqual(['demo/User.class']);
  expect(server.accessLog()).toMatch(
    /GET \/com\/example\/part\/3-SNAPSHOT\/part-3-[\d.]+-1\.jar\.sha1 .* 200 .*Apache-Maven/,
  );
});
