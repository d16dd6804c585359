import { describe, expect, test } from 'vitest';
import {
  dep,
  deps,
  excluding,
  jarsOn,
  managed,
  module,
  pomOnly,
  projectUsing,
  resolved,
  stem,
  tag,
  versionsOf,
  warnedOf,
} from '../../support/maven.js';
import { ANNOUNCEMENT, described, needing, variant } from '../../support/module-metadata.js';

const leaves = ['x', 'y', 'z'].flatMap((name) => versionsOf(name, '1', '2', '3'));
const files = (...urls: string[]) => ({ files: urls.map((url) => ({ name: url, url })) });

describe('variants', () => {
  test('for compiling and for running take the place of the POM', async () => {
    const variants = [
      variant('kotlin-api', { dependencies: [needing('g:missing:1')] }),
      variant('java-runtime', files('a-1-sources.jar'), { 'org.gradle.category': 'documentation' }),
      variant('java-runtime', { ...files('a-1-fixtures.jar'), capabilities: [{ group: 'g', name: 'a-fixtures' }] }),
      variant('java-runtime', files('a-1-all.jar'), { 'org.gradle.dependency.bundling': 'shadowed' }),
      variant('java-api', { ...files('a-1.jar'), dependencies: [needing('g:x:1')] }),
      variant('java-runtime', { ...files('a-1.jar'), dependencies: [needing('g:y:1')] }),
    ];
    const { project, java } = projectUsing(described('g:a:1', variants, deps('g:z:1')), ...leaves);
    java.dependencies.implementation('g:a:1');
    expect(await jarsOn(project, (sets) => sets.main.compileClasspath)).toEqual(['a-1', 'x-1']);
    expect(await jarsOn(project)).toEqual(['a-1', 'y-1']);
  });

  test("for the standard JVM beat Android's, even in another version's folder", async () => {
    const flavour = (environment, url) =>
      variant('java-runtime', files(url), { 'org.gradle.jvm.environment': environment });
    const variants = [flavour('android', 'a-2-android.jar'), flavour('standard-jvm', '../2-jre/a-2-jre.jar')];
    const modules = [described('g:a:2-android', variants), module('g:a:2-jre'), module('g:a:1-jre')];
    expect(await resolved(['g:a:1-jre', 'g:a:2-android'], ...modules)).toEqual(['a-2-jre']);
  });

  test.for([
    [8, 'a-1-8'],
    [17, 'a-1-11'],
    [6, 'a-1-8'],
  ])('are the newest that release %i can run', async ([release, expected]) => {
    const versions = [8, 11, 21];
    const variants = versions.map((it) =>
      variant('java-runtime', files(`a-1-${it}.jar`), { 'org.gradle.jvm.version': it }),
    );
    const jars = Object.fromEntries(versions.map((version) => [`${stem('g:a:1')}-${version}.jar`, '']));
    const { project, java } = projectUsing(described('g:a:1', variants), jars);
    java.release = release;
    java.dependencies.implementation('g:a:1');
    expect(await jarsOn(project)).toEqual([expected]);
  });

  test('may be available at another module, even without transitivity', async () => {
    const elsewhere = variant('java-runtime', { 'available-at': { group: 'g', module: 'a-jvm', version: '1' } });
    const modules = [described('g:a:1', [elsewhere]), module('g:a-jvm:1', deps('g:x:1')), ...leaves];
    expect(await resolved('g:a:1', ...modules)).toEqual(['a-jvm-1', 'x-1']);
    expect(await resolved({ module: 'g:a:1', transitive: false }, ...modules)).toEqual(['a-jvm-1']);
  });

  test('give classifiers, exclusions and ranges to their dependencies', async () => {
    const dependencies = [
      needing('g:b:1', { excludes: [{ group: '*', module: 'z' }] }),
      needing('g:x:1', { thirdPartyCompatibility: { artifactSelector: { type: 'jar', classifier: 'linux' } } }),
      needing('g:y:[1,3['),
    ];
    const modules = [described('g:a:1', [variant('java-runtime', { dependencies })]), module('g:b:1', deps('g:z:1'))];
    const linux = { [`${stem('g:x:1')}-linux.jar`]: '' };
    expect(await resolved('g:a:1', ...modules, linux, ...leaves)).toEqual(['b-1', 'x-1-linux', 'y-2']);
  });

  test('of a snapshot name the files of its newest build', async () => {
    const build = 'g/a/1-SNAPSHOT/a-1-20240131.120000-3';
    const snapshot = tag('snapshot', tag('timestamp', '20240131.120000'), tag('buildNumber', '3'));
    const published = Object.entries(described('g:a:1-SNAPSHOT', [variant('java-runtime', files('a-1-SNAPSHOT.jar'))]));
    const renamed = published.map(([path, content]) => [path.replace(stem('g:a:1-SNAPSHOT'), build), content]);
    const metadata = { 'g/a/1-SNAPSHOT/maven-metadata.xml': tag('metadata', tag('versioning', snapshot)) };
    expect(await resolved('g:a:1-SNAPSHOT', Object.fromEntries(renamed), metadata)).toEqual(['a-1-20240131.120000-3']);
  });
});

describe('constraints and platforms of a module', () => {
  const platform = (coordinates) => needing(coordinates, { attributes: { 'org.gradle.category': 'platform' } });
  const constraining = (content) => described('g:a:1', [variant('java-runtime', content)]);

  test('raise and supply versions, and add no module', async () => {
    const modules = [
      constraining({
        dependencies: [platform('g:bom:1'), needing('g:y:')],
        dependencyConstraints: [needing('g:x:2'), needing('g:unused:1')],
      }),
      pomOnly('g:bom:1', managed('g:y:2', 'g:z:2', 'g:unused:1')),
      ...leaves,
    ];
    expect(await resolved(['g:x:1', 'g:z:1', 'g:a:1'], ...modules)).toEqual(['x-2', 'z-2', 'y-2']);
    expect(await resolved(['g:x:1', 'g:z:1', { module: 'g:a:1', transitive: false }], ...modules)).toEqual([
      'x-1',
      'z-1',
    ]);
  });

  test('go with a version that loses', async () => {
    const modules = [constraining({ dependencyConstraints: [needing('g:x:3')] }), module('g:a:2'), ...leaves];
    const later = [module('g:b:1', deps('g:a:2'))];
    expect(await resolved(['g:x:1', 'g:a:1', 'g:b:1'], ...modules, ...later)).toEqual(['x-1', 'b-1', 'a-2']);
  });

  test('may only prefer a version', async () => {
    const preferring = (name, version) => ({ group: 'g', module: name, version });
    const dependencies = [preferring('x', { prefers: '3' }), preferring('y', { requires: '[1,)', prefers: '2' })];
    expect(await resolved(['g:a:1', 'g:x:1'], constraining({ dependencies }), ...leaves)).toEqual(['x-1', 'y-2']);
  });

  test.for([
    [
      { dependencies: [{ group: 'g', module: 'x', version: { strictly: '1' } }] },
      'asks strictly for g:x:1, but gets 2',
    ],
    [{ dependencyConstraints: [{ group: 'g', module: 'x', version: { rejects: ['2'] } }] }, 'rejects g:x:2'],
    [{ dependencies: [platform('g:gone:1')] }, 'is used without its platform g:gone:1'],
  ])('that do not hold are named: %j', async ([content, warning]) => {
    expect(await warnedOf(['g:a:1', 'g:x:2'], constraining(content), ...leaves)).toEqual({
      jars: ['x-2'],
      warnings: [expect.stringContaining(`g:a:1 ${warning}`)],
    });
  });
});

describe('the POM is read', () => {
  const withMetadata = (content) => ({
    ...module('g:a:1', ANNOUNCEMENT, deps(dep('g:x:1', excluding('g:z')))),
    [`${stem('g:a:1')}.module`]: content,
  });
  const metadataOf = (...variants) => JSON.stringify({ formatVersion: '1.1', variants });
  const onSystem = (name) =>
    variant('java-runtime', files(`${name}.jar`), { 'org.gradle.native.operatingSystem': name });
  const asking = (more) => variant('java-runtime', { dependencies: [needing('g:y:1', more)] });

  test('without a word if the metadata is missing, or not announced', async () => {
    const unannounced = { ...module('g:a:1', deps('g:x:1')), [`${stem('g:a:1')}.module`]: metadataOf() };
    for (const published of [module('g:a:1', ANNOUNCEMENT, deps('g:x:1')), unannounced]) {
      expect(await warnedOf('g:a:1', published, ...leaves)).toEqual({ jars: ['a-1', 'x-1'], warnings: [] });
    }
  });

  test.for([
    ['<html>', 'a-1.module: Unexpected token'],
    ['{"formatVersion":"2.0"}', "its formatVersion is '2.0'"],
    ['{"formatVersion":"1.1","variants":{}}', 'stands where a list belongs'],
    [
      metadataOf(variant('java-runtime', {}, { 'org.gradle.libraryelements': 'aar' })),
      'none of its variants is a library',
    ],
    [metadataOf(onSystem('linux'), onSystem('windows')), 'differ in attributes that are not supported'],
    [metadataOf(asking({ requestedCapabilities: [{ group: 'g', name: 'y-extra' }] })), 'the capability g:y-extra'],
    [metadataOf(asking({ attributes: { flavour: 'mint' } })), 'asks for flavour = mint'],
    [metadataOf(variant('java-runtime', files('../../../../secret.jar'))), 'is not a path within the repository'],
    [metadataOf(variant('java-runtime', files('https://elsewhere.test/a.jar'))), 'is not a path within the repository'],
  ])('with a warning for %s', async ([content, reason]) => {
    const { jars, warnings } = await warnedOf('g:a:1', withMetadata(content), ...leaves);
    expect(jars).toEqual(['a-1', 'x-1']);
    expect(warnings).toEqual([expect.stringMatching(`^g:a:1 is read from its POM alone. .*${reason}`)]);
  });

  test('not if the metadata merely has a byte-order mark, or is UTF-16', async () => {
    for (const encoding of ['utf8', 'utf16le'] as const) {
      const content = Buffer.from(`\uFEFF${metadataOf(asking({}))}\r\n`, encoding);
      expect(await warnedOf('g:a:1', withMetadata(content), ...leaves)).toEqual({ jars: ['y-1'], warnings: [] });
    }
  });
});
