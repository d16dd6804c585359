import { expect, test } from 'vitest';
import { deps, gav, jarsOn, javaProject, managed, module, pomOnly, repository } from '../../support/maven.js';
import { projectNeeding, publisher } from '../../support/maven-servers.js';
import { readFiles, scratch } from '../../support/scratch.js';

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

  const result = await project.run(['publish']);
  expect(result.resultOf(':publish')?.warnings).toEqual([expect.stringContaining('A POM cannot name files')]);

  const user = projectNeeding('com.example:lib:1.0', target);
  user.java.repositories.maven(others);
  expect(await jarsOn(user.project, (sets) => sets.main.compileClasspath)).toEqual(['lib-1.0', 'api-1']);
  expect(await jarsOn(user.project)).toEqual(['lib-1.0', 'api-1', 'part-1.0', 'alone-2']);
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
