import { Project } from 'slipway';
import { javaPlugin } from 'slipway/java';
import { memoryAdapters } from 'slipway/testing';
import { describe, expect, test } from 'vitest';
import {
  deps,
  failure,
  gav,
  jarsOn,
  javaProject,
  module,
  projectUsing,
  repository,
  resolved,
  tag,
} from '../../support/maven.js';

describe('what is missing', () => {
  test('is named with the chain that asked for it and the repositories tried', async () => {
    const { project, java } = javaProject();
    const folders = [repository(module('g:a:1', deps('g:b:1'))), repository(module('g:b:1', deps('g:gone:7')))];
    for (const folder of folders) java.repositories.maven(folder);
    java.dependencies.implementation('g:a:1');
    expect(await failure(jarsOn(project))).toMatchObject({
      code: 'MODULE_NOT_FOUND',
      message: [
        'Cannot find g:gone:7.',
        `  Tried: ${folders.join(', ')}`,
        '  Needed by: project app -> g:a:1 -> g:b:1 -> g:gone:7',
      ].join('\n'),
    });
  });

  test('may be a jar, a parent, a version or a repository', async () => {
    expect((await failure(resolved('g:a:1:linux', module('g:a:1')))).message).toContain(
      'Cannot find the file g/a/1/a-1-linux.jar of g:a:1.',
    );
    expect((await failure(resolved('g:a:1', module('g:a:1', tag('parent', gav('g:p:1')))))).message).toContain(
      'Cannot find g:p:1, the parent of g:a:1.',
    );
    expect((await failure(resolved('g:a', module('g:a:1')))).message).toContain('g:a has no version');
    const { project, java } = javaProject();
    java.dependencies.implementation('g:a:1');
    expect((await failure(jarsOn(project))).message).toContain('No repository is declared');
  });

  test('is found in the next run, once it is there', async () => {
    const { project, java } = projectUsing();
    java.dependencies.implementation('g:a:1');
    await failure(jarsOn(project));
    java.repositories.maven(repository(module('g:a:1')));
    expect(await jarsOn(project)).toEqual(['a-1']);
  });
});

test('planning asks no repository, and a run needs nothing but the adapters', async () => {
  const adapters = memoryAdapters();
  for (const [path, content] of Object.entries(module('g:a:1'))) {
    adapters.http.resources.set(`https://repository.test/${path}`, content);
  }
  const project = new Project({ name: 'app', dir: '/app', adapters });
  const java = project.apply(javaPlugin);
  java.repositories.maven('https://repository.test/');
  java.dependencies.implementation('g:a:1');
  project.plan(['build']);
  expect(adapters.http.requests).toEqual([]);
  expect(await jarsOn(project)).toEqual(['a-1']);
  expect(await adapters.fs.readdir('/home/user/.cache/slipway')).toEqual([{ name: 'maven-1', type: 'directory' }]);
});
