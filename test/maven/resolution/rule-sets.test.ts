// Each rule that came with version 2 of the lock file, and that a lock of version 1 still gives what it pins.
import { writeFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import {
  dep,
  deps,
  excluding,
  gav,
  jarsOn,
  javaProject,
  managed,
  module,
  pomOnly,
  profile,
  projectUsing,
  resolved,
  stem,
  tag,
  versionsOf,
} from '../../support/maven.js';
import { hexDigest } from '../../support/maven-servers.js';
import { described, needing, variant } from '../../support/module-metadata.js';

const relocatedTo = (coordinates: string) => tag('distributionManagement', tag('relocation', gav(coordinates)));
const onAnySystem = profile(tag('os', tag('family', '!tandem')), deps('g:y:1'));
const byDefault = profile(tag('activeByDefault', 'true'), deps('g:x:1'));

function library(parent, name = 'core') {
  const { project, java } = javaProject({}, { name, parent });
  Object.assign(project, { group: 'g', version: '2.0' });
  return { project, java };
}

const CASES = [
  {
    rule: 'module metadata is read',
    modules: [described('g:a:1', [variant('java-runtime', { dependencies: [needing('g:y:1')] })], deps('g:x:1'))],
    declare: (dependencies) => dependencies.runtimeOnly('g:a:1'),
    now: ['y-1'],
    pinned: ['g:a:1', 'g:x:1'],
  },
  {
    rule: 'profiles are judged by the machine',
    modules: [module('g:a:1', tag('profiles', onAnySystem, byDefault))],
    declare: (dependencies) => dependencies.runtimeOnly('g:a:1', 'g:y:1'),
    now: ['a-1', 'y-1'],
    pinned: ['g:a:1', 'g:y:1', 'g:x:1'],
  },
  {
    rule: "a BOM's exclusions apply, also to a module that another brings",
    modules: [
      pomOnly('g:bom:1', managed(dep('g:b:1', excluding('g:x')))),
      module('g:a:1', deps('g:b:1')),
      module('g:b:1', deps('g:x:1')),
    ],
    declare: (dependencies) => dependencies.platform('g:bom:1').runtimeOnly('g:a:1'),
    now: ['a-1', 'b-1'],
    pinned: ['g:a:1', 'g:b:1', 'g:x:1'],
  },
  {
    rule: 'an exclusion holds across a relocation',
    modules: [module('g:a:1', deps('old:x:1')), pomOnly('old:x:1', relocatedTo('g'))],
    declare: (dependencies) => dependencies.runtimeOnly({ module: 'g:a:1', exclude: ['g:x'] }),
    now: ['a-1'],
    pinned: ['g:a:1', 'g:x:1'],
    withoutJars: ['old:x:1'],
  },
  {
    rule: 'a relocation lowers no other version',
    modules: [module('g:a:1', deps('g:x:9')), pomOnly('g:x:9', relocatedTo('::1'))],
    declare: (dependencies) => dependencies.runtimeOnly('g:a:1', 'g:x:2'),
    now: ['a-1', 'x-2'],
    pinned: ['g:a:1', 'g:x:1'],
  },
  {
    rule: 'a release beats its preview',
    modules: [module('g:a:1', deps('g:x:2-preview1')), module('g:x:2-preview1')],
    declare: (dependencies) => dependencies.runtimeOnly('g:a:1', 'g:x:2'),
    now: ['a-1', 'x-2'],
    pinned: ['g:a:1', 'g:x:2-preview1'],
  },
  {
    rule: 'a jar precedes its dependencies',
    modules: [module('g:a:1', deps('g:x:1'))],
    declare: (dependencies) => dependencies.runtimeOnly('g:x:1', 'g:a:1'),
    now: ['a-1', 'x-1'],
    pinned: ['g:x:1', 'g:a:1'],
  },
  {
    rule: 'a project replaces its published module',
    modules: [module('g:a:1', deps('g:core:3')), module('g:core:3')],
    declare: (dependencies, project) => dependencies.runtimeOnly('g:a:1', library(project).project),
    now: ['a-1', 'core-2.0'],
    pinned: ['g:a:1', 'g:core:3'],
    ofProjects: ['core-2.0'],
  },
];

test.for(CASES)('$rule', async ({ modules, declare, now, pinned, withoutJars = [], ofProjects = [] }) => {
  const { project, java } = projectUsing(...versionsOf('x', '1', '2'), module('g:y:1'), ...modules);
  declare(java.dependencies, project);
  expect(await jarsOn(project)).toEqual(now);

  const versions = [...pinned, ...withoutJars].map((label) => label.split(/:(?=[^:]*$)/));
  const digests = pinned.map((label) => [`${stem(label)}.jar`, hexDigest('sha256', `jar of ${label}`)]);
  const lock = { lockVersion: 1, classpaths: { runtimeClasspath: Object.fromEntries(versions) } };
  writeFileSync(
    project.file('dependencies.lock.json'),
    JSON.stringify({ ...lock, sha256: Object.fromEntries(digests) }),
  );

  const warnings = [];
  const onEvent = (event) => event.level === 'warn' && warnings.push(event.message);
  const jars = await jarsOn(project, undefined, { onEvent });
  expect(jars.filter((jar) => !ofProjects.includes(jar))).toEqual(pinned.map((label) => stem(label).split('/').at(-1)));
  expect(warnings).toEqual([expect.stringMatching(/Locking again.* may change the classpaths/)]);

  await project.run([':lockDependencies']);
  expect(await jarsOn(project, undefined, { onEvent })).toEqual(now);
  expect(warnings).toHaveLength(1);
});

describe('previews', () => {
  test.for([
    ['21', '21-ea+5', '21'],
    ['2.9.0', '2.9.0.pr1', '2.9.0'],
    ['1.0.Final', '1.0-pre3', '1.0.Final'],
    ['1.0', '1.0-codename', '1.0'],
    ['1.0', '1.0-sp1', '1.0-sp1'],
    ['1.0', '1.0-1', '1.0-1'],
    ['1.0', '1.1-preview', '1.1-preview'],
  ])('a declared %s and the %s of a library come to %s', async ([declared, other, expected]) => {
    const modules = [module('g:a:1', deps(`g:x:${other}`)), ...versionsOf('x', declared, other)];
    expect(await resolved(['g:a:1', `g:x:${declared}`], ...modules)).toEqual(['a-1', `x-${expected}`]);
  });

  test("lose to their release in a range and among libraries, where a vendor's build does not", async () => {
    const available = versionsOf('x', '1', '1-dev2', '1-vendor2');
    expect(await resolved('g:x:[1,2)', ...available.slice(0, 2))).toEqual(['x-1']);
    const askers = ['1', '1-dev2', '1-vendor2'].map((version, index) =>
      module(`g:a${index}:1`, deps(`g:x:${version}`)),
    );
    expect((await resolved(['g:a0:1', 'g:a1:1'], ...askers, ...available)).at(-1)).toBe('x-1');
    expect((await resolved(['g:a0:1', 'g:a2:1'], ...askers, ...available)).at(-1)).toBe('x-1-vendor2');
  });
});

test('a project keeps its own release off its classpaths, unless it asks for it or it is a processor', async () => {
  const { project, java } = projectUsing(module('g:addon:1', deps('g:own:1')), module('g:own:1'));
  project.group = 'g';
  java.publishing.artifactId = 'own';
  java.dependencies.testImplementation('g:addon:1').annotationProcessor('g:addon:1');
  const testJars = () => jarsOn(project, (sets) => sets.test.runtimeDependencies);

  expect(await testJars()).toEqual(['addon-1']);
  expect(await java.dependencyTree({ classpath: 'testRuntimeClasspath' })).toContain('g:own:1 -> project app');
  expect(await java.dependencyTree({ classpath: 'annotationProcessor' })).toMatch(/g:own:1$/m);
  java.dependencies.testRuntimeOnly('g:own:1');
  expect(await testJars()).toEqual(['addon-1', 'own-1']);
});
