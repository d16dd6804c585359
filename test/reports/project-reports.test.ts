import { formatProjects, formatProperties, formatTasks } from 'slipway';
import { expect, test } from 'vitest';
import { memoryProject } from '../support/runs.js';
import { shop } from './shop.js';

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
