import { Project } from 'slipway';
import { javaPlugin } from 'slipway/java';
import { memoryAdapters } from 'slipway/testing';
import { describe, expect, test } from 'vitest';
import {
  dep,
  deps,
  excluding,
  failure,
  gav,
  jarsOn,
  javaProject,
  managed,
  module,
  pomOnly,
  projectUsing,
  repository,
  resolved,
  stem,
  tag,
} from '../support/maven.js';

const scope = (name: string) => tag('scope', name);
const relocatedTo = (coordinates: string) => tag('distributionManagement', tag('relocation', gav(coordinates)));
const versionsOf = (name: string, ...versions: string[]) => versions.map((version) => module(`g:${name}:${version}`));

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

  test('a chain of 2,000 modules resolves', async () => {
    const chain = Array.from({ length: 2000 }, (_, i) => module(`g:m${i}:1`, i < 1999 ? deps(`g:m${i + 1}:1`) : ''));
    expect(await resolved('g:m0:1', ...chain)).toHaveLength(2000);
  });

  test('have classifiers and types', async () => {
    const files = Object.fromEntries(
      ['-linux.jar', '-tests.jar', '.zip'].map((ending) => [stem('g:b:1') + ending, 'content']),
    );
    const a = module(
      'g:a:1',
      deps(
        dep('g:b:1', tag('classifier', 'linux')),
        dep('g:b:1', tag('type', 'test-jar')),
        dep('g:b:1', tag('type', 'zip')),
        dep('g:p:1', tag('type', 'pom')),
      ),
    );
    const modules = [
      a,
      module('g:b:1'),
      files,
      pomOnly('g:p:1', deps('g:c:1')),
      module('g:c:1', tag('packaging', 'bundle')),
    ];
    expect(await resolved('g:a:1', ...modules)).toEqual(['a-1', 'b-1-linux', 'b-1-tests', 'b-1.zip', 'c-1']);
    expect(await resolved(['g:b:1:linux', 'g:b:1@zip', 'g:b:1', 'g:p:1'], ...modules)).toEqual([
      'b-1-linux',
      'b-1.zip',
      'b-1',
      'c-1',
    ]);
  });
});

describe('the highest version wins', () => {
  test('wherever it is asked for, and the loser takes its dependencies with it', async () => {
    const modules = [
      module('g:x:1.9', deps('g:old:1', 'g:y:3')),
      module('g:x:1.10', deps('g:y:2')),
      module('g:a:1', deps('g:b:1')),
      module('g:b:1', deps('g:x:1.10')),
      ...versionsOf('y', '2', '3'),
    ];
    expect(await resolved(['g:x:1.9', 'g:a:1'], ...modules)).toEqual(['x-1.10', 'a-1', 'y-2', 'b-1']);
    expect((await resolved(['g:a:1', 'g:x:1.9'], ...modules)).sort()).toEqual(['a-1', 'b-1', 'x-1.10', 'y-2']);
  });

  test('even if the loser is in no repository', async () => {
    expect(await resolved(['g:x:1', 'g:a:1'], module('g:a:1', deps('g:x:2')), module('g:x:2'))).toEqual(['x-2', 'a-1']);
  });

  test('when an old version asks for a new one that no longer needs the asker', async () => {
    expect(
      await resolved('g:a:1', module('g:a:1', deps('g:b:1')), module('g:b:1', deps('g:a:2')), module('g:a:2')),
    ).toEqual(['a-2']);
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
    expect(
      await resolved(
        versions.map((version) => `g:x:${version}`),
        ...available,
      ),
    ).toEqual([`x-${expected}`]);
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

describe('exclusions', () => {
  const modules = [module('g:b:1', deps('g:c:1', 'h:d:1')), module('g:c:1'), module('h:d:1')];

  test.for([
    ['g:c', ['h:d']],
    ['h:*', ['g:c']],
    ['*:c', ['h:d']],
    ['*:*', undefined],
  ] as const)('%s in a POM holds at any depth', async ([pattern, left]) => {
    const jars = await resolved(
      'g:top:1',
      module('g:top:1', deps(dep('g:a:1', excluding(pattern)))),
      module('g:a:1', deps('g:b:1')),
      ...modules,
    );
    expect(jars).toEqual(['top-1', 'a-1', ...(left ? ['b-1', `${left[0].slice(2)}-1`] : [])]);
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
    expect(await jarsOn(project)).toEqual(['b-1', 'far-1', 'near-1', 'c-1']);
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

describe('what is missing', () => {
  test('is named with the chain that asked for it and the repositories tried', async () => {
    const { project, java } = javaProject();
    const folders = [repository(module('g:a:1', deps('g:b:1'))), repository(module('g:b:1', deps('g:gone:7')))];
    for (const folder of folders) java.repositories.maven(folder);
    java.dependencies.implementation('g:a:1');
    expect(await failure(jarsOn(project))).toMatchObject({
      code: 'MODULE_NOT_FOUND',
      message: `Cannot find g:gone:7.\n  Tried: ${folders.join(', ')}\n  Needed by: project app -> g:a:1 -> g:b:1 -> g:gone:7`,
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

describe('a declaration', () => {
  test.for([
    ['guava', "coordinates such as 'group:name:1.0'"],
    ['libs/a.jar', 'pass project.files(path)'],
    ['g:../../x:1', 'coordinates such as'],
    ['..:x:1', 'coordinates such as'],
    ['g:x:../1', "'../1' is not a version"],
    ['g:x:1:../c', 'coordinates such as'],
    ['g:x:1@a/b', 'coordinates such as'],
    ['g:x:1.+', 'not supported; use a range'],
    ['g:x:latest.release', 'not supported; use a range'],
    ['g:x:[2,1]', 'is not a range'],
    ['g:x:[1,2', 'is not a range'],
    [{ module: 'g:x:1', excludes: [] }, "Did you mean 'exclude'?"],
    [{ module: 'g:x:1', exclude: ['g:y:1'] }, "must be 'group:name'"],
    [undefined, 'but is undefined'],
  ] as const)('%j is refused at once', ([dependency, message]) => {
    expect(() => javaProject().java.dependencies.implementation(dependency as string)).toThrow(message);
  });

  test('in an unknown configuration gets a suggestion', () => {
    expect(() => javaProject().java.dependencies.add('testImplementaton', 'g:x:1')).toThrow(
      "Did you mean 'testImplementation'",
    );
  });
});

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
    expect(await reported().dependencyTree()).toBe(
      'project app\n├── g:a:1\n│   ├── g:x:1 -> 2\n│   └── g:b:1\n│       └── g:x:2\n└── g:b:1 (*)\n\n(*) continued above\n',
    );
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
      onEvent: (event) => void (event.type === 'log' && logged.push(event.message)),
    });
    expect(logged).toEqual(['testRuntimeClasspath of project app\n└── g:a:1\n']);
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
