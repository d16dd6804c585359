import { readdirSync } from 'node:fs';
import os from 'node:os';
import { DirectoryBuildCache, Project, Sync } from 'slipway';
import { javaPlugin } from 'slipway/java';
import { memoryAdapters } from 'slipway/testing';
import { expect, test } from 'vitest';
import { jarsOn, module } from '../support/maven.js';
import { scratch } from '../support/scratch.js';
import { replace, systemError } from '../support/stand-ins.js';

test('a user without a home folder can sync and cache', async () => {
  replace(os, 'homedir', () => {
    throw systemError('ERR_SYSTEM_ERROR');
  });
  const project = new Project({ name: 'p', dir: scratch() });
  const stage = project.tasks
    .create('stage', Sync)
    .from(scratch({ a: 'a' }))
    .into('build/stage');
  stage.outputs.cacheIf(() => true);

  const result = await project.run([stage], { buildCache: new DirectoryBuildCache(scratch()) });
  expect(result.resultOf(stage).warnings).toEqual([]);
  expect(readdirSync(project.file('build/stage'))).toEqual(['a']);
});

test.for(['/nonexistent', '/'])('with the home %s, downloads stay in the project', async (homeDir) => {
  const adapters = memoryAdapters();
  adapters.environment.homeDir = homeDir;
  for (const [path, content] of Object.entries(module('g:a:1'))) {
    adapters.http.resources.set(`https://repository.test/${path}`, content);
  }
  const project = new Project({ name: 'p', dir: '/p', adapters });
  const java = project.apply(javaPlugin);
  java.repositories.maven('https://repository.test');
  java.dependencies.implementation('g:a:1');

  expect(await jarsOn(project)).toEqual(['a-1']);
  expect(await adapters.fs.readdir('/p/.slipway/downloads')).toEqual([{ name: 'maven-1', type: 'directory' }]);
});
