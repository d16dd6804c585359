import { describe, expect, test } from 'vitest';
import {
  deps,
  failure,
  jarsOn,
  managed,
  module,
  pomOnly,
  projectUsing,
  repository,
  resolved,
  versionsOf,
} from '../../support/maven.js';

describe('the highest version wins', () => {
  test('wherever it is asked for, and the loser takes its dependencies with it', async () => {
    const modules = [
      module('g:x:1.9', deps('g:old:1', 'g:y:3')),
      module('g:x:1.10', deps('g:y:2')),
      module('g:a:1', deps('g:b:1')),
      module('g:b:1', deps('g:x:1.10')),
      ...versionsOf('y', '2', '3'),
    ];
    expect(await resolved(['g:x:1.9', 'g:a:1'], ...modules)).toEqual(['a-1', 'b-1', 'x-1.10', 'y-2']);
    expect((await resolved(['g:a:1', 'g:x:1.9'], ...modules)).sort()).toEqual(['a-1', 'b-1', 'x-1.10', 'y-2']);
  });

  test('even if the loser is in no repository', async () => {
    expect(await resolved(['g:x:1', 'g:a:1'], module('g:a:1', deps('g:x:2')), module('g:x:2'))).toEqual(['a-1', 'x-2']);
  });

  test('when an old version asks for a new one that no longer needs the asker', async () => {
    const modules = [module('g:a:1', deps('g:b:1')), module('g:b:1', deps('g:a:2')), module('g:a:2')];
    expect(await resolved('g:a:1', ...modules)).toEqual(['a-2']);
  });

  test('unless one is forced, which adds no module', async () => {
    const { project, java } = projectUsing(module('g:a:1', deps('g:x:RELEASE')), ...versionsOf('x', '1', '2'));
    java.dependencies.implementation('g:a:1', 'g:x:2').force('g:x:1', 'g:unused:1');
    expect(await jarsOn(project)).toEqual(['a-1', 'x-1']);
  });

  test('with a platform as one more that asks', async () => {
    const { project, java } = projectUsing(
      pomOnly('g:bom:1', managed('g:x:2', 'g:y:2', 'g:z:2', 'g:unused:1')),
      ...['x', 'y', 'z'].flatMap((name) => versionsOf(name, '1', '2', '3')),
    );
    java.dependencies.platform('g:bom:1').implementation('g:x', 'g:y:1', 'g:z:3');
    expect(await jarsOn(project)).toEqual(['x-2', 'y-2', 'z-3']);
  });
});

describe('ranges', () => {
  const available = versionsOf('x', '1.0', '1.5', '1.10', '2.0', '3.0');

  test.for([
    [['[1.0,2.0)'], '1.10'],
    [['[1.0,2.0]'], '2.0'],
    [['(,1.5]'], '1.5'],
    [['[1.5]'], '1.5'],
    [['(1.0,)'], '3.0'],
    [['(,1.0],[1.2,1.6)'], '1.5'],
    [['[1.0, 3.0]', '[1.2,1.7]'], '1.5'],
    [['[1.0,3.0]', '1.5'], '1.5'],
    [['[1.0,1.6]', '2.0'], '2.0'],
    [['[1.6,2.0]', '1.0'], '2.0'],
    [['[1.0,1.6]', '[2.0,2.5]'], '2.0'],
  ] as const)('%j comes to %s', async ([versions, expected]) => {
    const declared = versions.map((version) => `g:x:${version}`);
    expect(await resolved(declared, ...available)).toEqual([`x-${expected}`]);
  });

  test('look in every repository', async () => {
    const { project, java } = projectUsing(module('g:x:1.0'));
    java.repositories.maven(repository(module('g:x:1.1')));
    java.dependencies.implementation('g:x:[1,2)');
    expect(await jarsOn(project)).toEqual(['x-1.1']);
  });

  test('that nothing meets list what there is', async () => {
    expect((await failure(resolved('g:x:[4,5)', ...available))).message).toContain(
      'Cannot find g:x:[4,5). Its versions are 1.0, 1.5, 1.10, 2.0, 3.0.',
    );
  });
});
