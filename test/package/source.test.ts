// What the lint rules cannot see, because it takes the whole source.
import { readdirSync, readFileSync } from 'node:fs';
import { join, posix } from 'node:path';
import { CircularDependencyError, Task, TaskGraph } from 'slipway';
import { expect, test } from 'vitest';
import { repository } from '../support/consumer.js';

const read = (path: string) => readFileSync(join(repository, path), 'utf8');
const paths = readdirSync(join(repository, 'src'), { recursive: true, encoding: 'utf8' })
  .filter((path) => path.endsWith('.ts'))
  .map((path) => path.replaceAll('\\', '/'));
const sources = new Map(paths.map((path) => [path, read(`src/${path}`)]));

/** The modules of a cycle among those that load each other. An `import type` loads nothing. */
function cycleIn(modules: Map<string, string>) {
  const tasks = new Map([...modules.keys()].map((path) => [path, new Task(path.replaceAll('/', ' '))]));
  for (const [path, text] of modules) {
    for (const [, target] of text.matchAll(/^(?:import|export) (?!type )[^;]*? from '(\.[^']+)\.js';/gm)) {
      tasks.get(path)!.dependsOn(tasks.get(posix.join(path, '..', `${target}.ts`))!);
    }
  }
  try {
    return void new TaskGraph(tasks.values());
  } catch (error) {
    if (error instanceof CircularDependencyError) return error.cycle;
    throw error;
  }
}

test('no modules load each other in a cycle', () => {
  expect(cycleIn(sources)).toBeUndefined();
  expect(cycleIn(new Map(sources).set('errors/describe.ts', "import { Task } from '../tasks/task.js';"))).toContain(
    ':errors describe.ts',
  );
});

test('whatever a module exports, another uses', () => {
  const users = [...sources, ['a test', read('test/maven/versions.test.ts')] as const];
  const unused = [...sources].flatMap(([path, text]) => {
    const names = Array.from(
      text.matchAll(/^export (?:async |abstract )*(?:function\*?|const|class|interface|type) (\w+)/gm),
      (match) => match[1]!,
    );
    return names
      .filter(
        (name) =>
          !users.some(
            ([other, user]) =>
              other !== path &&
              new RegExp(`(^(import|export) (type )?\\{[^}]*|import\\(.*\\)\\.)\\b${name}\\b`, 'm').test(user),
          ),
      )
      .map((name) => `${name} in ${path}`);
  });
  expect(unused).toEqual([]);
});

test('docs/errors.md lists exactly the codes that the source raises', () => {
  const codesIn = (text: string, pattern: RegExp) =>
    [
      ...new Set(Array.from(text.matchAll(pattern), (match) => match[0].match(/[A-Z]+(_[A-Z]+)+/g) ?? []).flat()),
    ].sort();
  const raised = codesIn([...sources.values()].join('\n'), /\b(SlipwayError|super|failure)\([^,)]*'/g);
  expect(codesIn(read('docs/errors.md'), /^\| `[^|]+/gm)).toEqual(raised);
});

test('the lock file names no registry', () => {
  expect(read('package-lock.json')).not.toContain('"resolved"');
});
