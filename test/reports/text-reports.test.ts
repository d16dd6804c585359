import { execFileSync } from 'node:child_process';
import {
  formatDot,
  formatMermaid,
  formatProjects,
  formatProperties,
  formatTasks,
  formatTaskTree,
  Project,
  Task,
  TaskGraph,
} from 'slipway';
import { expect, test } from 'vitest';
import { need } from '../support/programs.js';
import { memoryProject } from '../support/runs.js';

function shop() {
  const root = Object.assign(memoryProject(), { description: 'The shop', defaultTasks: ['build'] });
  const lib = new Project({ name: 'lib', parent: root, version: '2' });
  new Project({ name: 'deep', parent: lib });
  new Project({ name: 'web', parent: root });
  lib.tasks.register('compile');
  lib.afterConfigure(() =>
    lib.tasks.register('jar', (task) => Object.assign(task.dependsOn('compile'), { group: 'build' })),
  );
  root.tasks.register('build', (task) =>
    Object.assign(task.dependsOn('test', 'lib:jar'), { group: 'build', description: 'Builds\nit \x1b[2Jall.' }),
  );
  root.tasks.register('test', (task) =>
    Object.assign(task.dependsOn('lib:jar').finalizedBy('report').shouldRunAfter('lib:compile'), {
      group: 'verification',
    }),
  );
  root.tasks.register('report');
  root.tasks.addRule('ping<ID>: Pings a server.', () => undefined);
  return { root, lib };
}

test('tasks are listed by group, with rules', () => {
  expect(formatTasks(shop().root)).toBe(`Default tasks: build

Build tasks
-----------
build - Builds it \uFFFD[2Jall.
lib:jar

Verification tasks
------------------
test

Other tasks
-----------
report
lib:compile

Rules
-----
ping<ID>: Pings a server.
`);
  expect([formatTasks(shop().lib), formatTasks(memoryProject())]).toEqual([
    'Build tasks\n-----------\njar\n\nOther tasks\n-----------\ncompile\n',
    'No tasks\n',
  ]);
});

test('projects are drawn as a tree, and properties include inherited ones', () => {
  const { root, lib } = shop();
  Object.assign(root.extra, { region: 'eu', ports: [80] });
  lib.extra.region = 'us';
  expect(formatProjects(root)).toBe(
    "Root project 'p' - The shop\n├── Project ':lib'\n│   └── Project ':lib:deep'\n└── Project ':web'\n",
  );
  expect(formatProperties(lib)).toBe(
    'name: lib\npath: :lib\ndir: /p/lib\nbuildDir: /p/lib/build\nversion: 2\nports: [80]\nregion: us\n',
  );
});

test('a task tree draws each branch once', () => {
  expect(formatTaskTree(shop().root.plan())).toBe(
    ':build\n├── :lib:jar\n│   └── :lib:compile\n└── :test\n    ├── :lib:jar (*)\n    └── :report (finalizer)\n',
  );
  const chain = Array.from({ length: 20_000 }, (_, i) => new Task(`t${i}`)).reduce((previous, task) =>
    task.dependsOn(previous),
  );
  expect(formatTaskTree(new TaskGraph([chain])).split('\n')).toHaveLength(20_001);
});

test('a Mermaid diagram has every edge, and names stay text', () => {
  expect(formatMermaid(shop().root.plan(['test']))).toBe(
    'flowchart TD\n  t0[":lib:compile"]\n  t1[":lib:jar"]\n  t2[":test"]\n  t3[":report"]\n  t1 --> t0\n  t2 --> t1\n  t2 -.->|shouldRunAfter| t0\n  t2 -.->|finalizedBy| t3\n',
  );
  expect(formatMermaid(new TaskGraph([new Task('end]; `é` #35; %%')]))).toBe(
    'flowchart TD\n  t0[":end#93;#59; #96;é#96; #35;35#59; #37;#37;"]\n',
  );
});

test('Graphviz reads a DOT diagram, and shows names as they are', (context) => {
  need(context, 'dot');
  const names = ['a&amp;b', 'x]; y -- {z}', 'é 😀'];
  const [a, b, c] = names.map((name) => new Task(name));
  const drawing = JSON.parse(
    execFileSync('dot', ['-Tjson'], {
      input: formatDot(new TaskGraph([c.dependsOn(a, b.mustRunAfter(a))])),
      encoding: 'utf8',
    }),
  );
  expect(drawing.objects.map((node) => node._ldraw_.at(-1).text)).toEqual(names.map((name) => `:${name}`));
  expect(drawing.edges.map(({ tail, head, label }) => `${tail}>${head} ${label}`)).toEqual([
    '1>0 mustRunAfter',
    '2>0 ',
    '2>1 ',
  ]);
});
