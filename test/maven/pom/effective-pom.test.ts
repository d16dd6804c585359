import { describe, expect, test } from 'vitest';
import {
  dep,
  deps,
  excluding,
  failure,
  managed,
  module,
  parent,
  pomOnly,
  pomText,
  properties,
  resolved,
  stem,
  tag,
  versionsOf,
} from '../../support/maven.js';

const imported = (coordinates: string) => dep(coordinates, tag('type', 'pom'), tag('scope', 'import'));
const leaves = [...versionsOf('x', '1', '2', '3'), ...versionsOf('y', '1', '2'), ...versionsOf('z', '1')];

describe('inheritance', () => {
  test("fills in a parent's references with the child's values", async () => {
    const top = pomOnly(
      'g:top:9',
      properties({ x: '1', y: '${project.version}' }),
      deps('${project.groupId}:x:${x}', 'g:y:${y}'),
    );
    const child = {
      [`${stem('g:a:2')}.pom`]: pomText(':a', parent('g:middle:2'), properties({ x: '${three}', three: '3' })),
    };
    const modules = [module('g:a:2'), child, pomOnly('g:middle:2', parent('g:top:9')), top];
    expect(await resolved('g:a:2', ...modules, ...leaves)).toEqual(['a-2', 'x-3', 'y-2']);
  });

  test("lets a child's dependency replace its parent's", async () => {
    const modules = [
      module('g:a:1', parent('g:p:1'), deps('g:x:${project.parent.version}')),
      pomOnly('g:p:1', deps('g:x:3', 'g:z:1')),
    ];
    expect(await resolved('g:a:1', ...modules, ...leaves)).toEqual(['a-1', 'x-1', 'z-1']);
  });

  test('takes a range for a parent', async () => {
    const modules = [module('g:a:1', parent('g:p:[1,2)')), pomOnly('g:p:1.5', deps('g:x:1')), pomOnly('g:p:2')];
    expect(await resolved('g:a:1', ...modules, ...leaves)).toEqual(['a-1', 'x-1']);
  });

  test('in a cycle is refused', async () => {
    const modules = [
      module('g:a:1', parent('g:p:1')),
      pomOnly('g:p:1', parent('g:q:1')),
      pomOnly('g:q:1', parent('g:p:1')),
    ];
    expect(await failure(resolved('g:a:1', ...modules))).toMatchObject({
      code: 'INVALID_METADATA',
      message: expect.stringContaining('These parents form a cycle: g:a:1 -> g:p:1 -> g:q:1 -> g:p:1.'),
    });
  });
});

describe('dependency management', () => {
  test('gives versions, scopes and exclusions to dependencies that lack them', async () => {
    const management = managed(
      dep('g:b:1', excluding('g:z')),
      dep('g:x:2', tag('scope', 'test')),
      'g:y:2',
      dep('g:b:7', tag('classifier', 'other')),
    );
    const modules = [
      module('g:a:1', parent('g:p:1'), deps('g:b', 'g:x', 'g:y:1')),
      pomOnly('g:p:1', management),
      module('g:b:1', deps('g:z:1')),
    ];
    expect(await resolved('g:a:1', ...modules, ...leaves)).toEqual(['a-1', 'b-1', 'y-1']);
  });

  test('imports BOMs after own and inherited entries, in order, each with its own properties', async () => {
    const importer = module(
      'g:a:1',
      parent('g:p:1'),
      properties({ v: '3' }),
      managed(imported('g:first:1'), imported('g:second:1')),
      deps('g:x', 'g:y', 'g:z'),
    );
    const boms = [
      pomOnly('g:first:1', properties({ v: '1' }), managed('g:x:2', 'g:y:${v}')),
      pomOnly('g:second:1', managed('g:y:2', imported('g:inner:1'))),
      pomOnly('g:inner:1', managed('g:z:1')),
    ];
    const jars = await resolved('g:a:1', importer, pomOnly('g:p:1', managed('g:x:1')), ...boms, ...leaves);
    expect(jars).toEqual(['a-1', 'x-1', 'y-1', 'z-1']);
  });

  test('refuses a cycle of imports, even when it is entered at both ends', async () => {
    const modules = [pomOnly('g:a:1', managed(imported('g:b:1'))), pomOnly('g:b:1', managed(imported('g:a:1')))];
    expect((await failure(resolved(['g:a:1', 'g:b:1'], ...modules))).message).toContain(
      'These imports form a cycle: g:a:1 -> g:b:1 -> g:a:1.',
    );
  });
});
