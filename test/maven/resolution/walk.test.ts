import { describe, expect, test } from 'vitest';
import {
  dep,
  deps,
  excluding,
  failure,
  gav,
  jarsOn,
  module,
  pomOnly,
  projectUsing,
  resolved,
  stem,
  tag,
  versionsOf,
  warnedOf,
} from '../../support/maven.js';

const scope = (name: string) => tag('scope', name);
const relocatedTo = (coordinates: string) => tag('distributionManagement', tag('relocation', gav(coordinates)));

describe('transitive dependencies', () => {
  test('come breadth first, each once, through cycles too', async () => {
    const modules = [
      module('g:a:1', deps('g:c:1', 'g:b:1')),
      module('g:b:1', deps('g:d:1')),
      module('g:c:1', deps('g:a:1', 'g:d:1')),
      module('g:d:1'),
    ];
    expect(await resolved(['g:a:1', 'g:b:1'], ...modules)).toEqual(['a-1', 'b-1', 'c-1', 'd-1']);
  });

  test('follow their scopes', async () => {
    const others = ['test', 'provided', 'system'].map((name) => dep(`g:${name}:\${undefined}`, scope(name)));
    const { project, java } = projectUsing(
      module('g:a:1', deps('g:c:1', dep('g:r:1', scope('runtime')), dep('g:o:1', tag('optional', 'true')), ...others)),
      module('g:c:1'),
      module('g:r:1'),
    );
    java.dependencies.implementation('g:a:1');
    expect(await jarsOn(project, (sets) => sets.main.compileClasspath)).toEqual(['a-1', 'c-1']);
    expect(await jarsOn(project)).toEqual(['a-1', 'c-1', 'r-1']);
  });

  test('come before what they depend on, and otherwise in the order of declaration', async () => {
    const modules = [
      module('g:a:1', deps('g:patch:1')),
      module('g:patch:1', deps('g:b:1')),
      module('g:b:1'),
      module('g:c:1'),
    ];
    expect(await resolved(['g:b:1', 'g:c:1', 'g:a:1'], ...modules)).toEqual(['a-1', 'patch-1', 'b-1', 'c-1']);
  });

  test('tolerate slips in their scopes', async () => {
    const slips = { imported: 'import', tested: 'Test', b: 'RUNTIME', c: 'sometimes', d: '${nowhere}' };
    const entries = Object.entries(slips).map(([name, text]) => dep(`g:${name}:1`, scope(text)));
    const modules = [module('g:a:1', deps(...entries)), ...['b', 'c', 'd'].map((name) => module(`g:${name}:1`))];
    expect(await warnedOf('g:a:1', ...modules)).toEqual({
      jars: ['a-1', 'b-1', 'c-1', 'd-1'],
      warnings: ["g:c the unknown scope 'sometimes'", "g:d the unknown scope '${nowhere}'"].map(
        (slip) => `g:a:1 gives ${slip}, which counts as 'compile'.`,
      ),
    });
  });

  test('a chain of 2,000 modules resolves', async () => {
    const links = Array.from({ length: 1999 }, (_, index) => module(`g:m${index}:1`, deps(`g:m${index + 1}:1`)));
    expect(await resolved('g:m0:1', ...links, module('g:m1999:1'))).toHaveLength(2000);
  });

  test('have classifiers and types', async () => {
    const files = Object.fromEntries(
      ['-linux.jar', '-tests.jar', '.zip'].map((ending) => [stem('g:b:1') + ending, 'content']),
    );
    const asker = module(
      'g:a:1',
      deps(
        dep('g:b:1', tag('classifier', 'linux')),
        dep('g:b:1', tag('type', 'test-jar')),
        dep('g:b:1', tag('type', 'zip')),
        dep('g:p:1', tag('type', 'pom')),
      ),
    );
    const modules = [
      asker,
      module('g:b:1'),
      files,
      pomOnly('g:p:1', deps('g:c:1')),
      module('g:c:1', tag('packaging', 'bundle')),
    ];
    expect(await resolved('g:a:1', ...modules)).toEqual(['a-1', 'b-1-linux', 'b-1-tests', 'b-1.zip', 'c-1']);
    const declared = ['g:b:1:linux', 'g:b:1@zip', 'g:b:1', 'g:p:1'];
    expect(await resolved(declared, ...modules)).toEqual(['b-1-linux', 'b-1.zip', 'b-1', 'c-1']);
  });
});

describe('exclusions', () => {
  const modules = [module('g:b:1', deps('g:c:1', 'h:d:1')), module('g:c:1'), module('h:d:1')];

  test.for([
    ['g:c', ['b-1', 'd-1']],
    ['h:*', ['b-1', 'c-1']],
    ['*:c', ['b-1', 'd-1']],
    ['*:*', []],
  ] as const)('%s in a POM holds at any depth', async ([pattern, left]) => {
    const jars = await resolved(
      'g:top:1',
      module('g:top:1', deps(dep('g:a:1', excluding(pattern)))),
      module('g:a:1', deps('g:b:1')),
      ...modules,
    );
    expect(jars).toEqual(['top-1', 'a-1', ...left]);
  });

  test('yield to another way that does not exclude', async () => {
    const { project, java } = projectUsing(
      module('g:far:1', deps('g:near:1')),
      module('g:near:1', deps('g:b:1')),
      ...modules,
    );
    java.dependencies.implementation(
      { module: 'g:b:1', exclude: ['g:c', 'h'] },
      { module: 'g:far:1', exclude: ['*:d'] },
    );
    expect(await jarsOn(project)).toEqual(['far-1', 'near-1', 'b-1', 'c-1']);
  });

  test('can hold for a whole project, and transitivity can be turned off', async () => {
    const { project, java } = projectUsing(module('g:alone:1', deps('g:missing:1')), ...modules);
    java.dependencies.implementation('g:b:1', 'g:c:1', { module: 'g:alone:1', transitive: false }).exclude('g:c');
    expect(await jarsOn(project)).toEqual(['b-1', 'alone-1', 'd-1']);
  });
});

describe('relocation', () => {
  test('leads to the new name, where it meets other requests', async () => {
    const modules = [pomOnly('old:x:1', relocatedTo('g')), ...versionsOf('x', '1', '2')];
    expect(await resolved('old:x:1', ...modules)).toEqual(['x-1']);
    expect(await resolved(['old:x:1', 'g:x:2'], ...modules)).toEqual(['x-2']);
  });

  test('keeps the classifier, and is followed without transitivity', async () => {
    const { project, java } = projectUsing(
      pomOnly('old:x:1', relocatedTo('g:y:2')),
      module('g:y:2', deps('g:missing:1')),
      { [`${stem('g:y:2')}-linux.jar`]: '' },
    );
    java.dependencies.implementation({ module: 'old:x:1:linux', transitive: false });
    expect(await jarsOn(project)).toEqual(['y-2-linux']);
  });

  test('may lead to a lower version of the same module', async () => {
    expect(await resolved('g:x:2', pomOnly('g:x:2', relocatedTo('::1')), module('g:x:1'))).toEqual(['x-1']);
  });

  test('in a cycle is refused', async () => {
    const error = await failure(
      resolved('g:a:1', pomOnly('g:a:1', relocatedTo('g:b')), pomOnly('g:b:1', relocatedTo('g:a'))),
    );
    expect(error.message).toBe('These relocations form a cycle: g:a:1 -> g:b:1 -> g:a:1.');
  });
});
