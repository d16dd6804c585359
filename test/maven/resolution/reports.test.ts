import { describe, expect, test } from 'vitest';
import { deps, module, projectUsing, versionsOf } from '../../support/maven.js';

describe('reports', () => {
  function reported() {
    const { java } = projectUsing(
      module('g:a:1', deps('g:x:1', 'g:b:1')),
      module('g:b:1', deps('g:x:2')),
      ...versionsOf('x', '1', '2'),
    );
    java.dependencies.implementation('g:a:1', 'g:b:1');
    return java;
  }

  test('draw the tree', async () => {
    const expected = [
      'project app',
      '├── g:a:1',
      '│   ├── g:x:1 -> 2',
      '│   └── g:b:1',
      '│       └── g:x:2',
      '└── g:b:1 (*)',
      '',
      '(*) continued above',
      '',
    ];
    expect(await reported().dependencyTree()).toBe(expected.join('\n'));
  });

  test('tell why a module is there', async () => {
    const expected = [
      'g:x:2 (the highest that is asked for: 1, 2)',
      '├── g:a:1 (asks for 1)',
      '│   └── project app',
      '└── g:b:1',
      '    ├── project app',
      '    └── g:a:1 (*)',
      '',
      '(*) continued above',
      '',
    ];
    expect(await reported().dependencyInsight('g:x')).toBe(expected.join('\n'));
    expect(await reported().dependencyInsight('g:xx', { classpath: 'testRuntimeClasspath' })).toContain(
      "g:xx is not on this classpath of project app. Did you mean 'g:x'",
    );
    await expect(reported().dependencyTree({ classpath: 'runtime' })).rejects.toThrow(
      "must be 'compileClasspath', 'runtimeClasspath'",
    );
  });

  test('are logged by a task', async () => {
    const { project, java } = projectUsing(module('g:a:1'));
    java.dependencies.testRuntimeOnly('g:a:1');
    const logged: string[] = [];
    await project.run(['dependencies'], {
      onEvent(event) {
        if (event.type === 'log') logged.push(event.message);
      },
    });
    expect(logged).toEqual(['testRuntimeClasspath of project app\n└── g:a:1\n']);
  });
});
