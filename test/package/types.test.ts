// Everything here is checked against the emitted declarations, from a consumer's folder.
import { execFileSync } from 'node:child_process';
import { cpSync, mkdtempSync, readdirSync, realpathSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import * as main from 'slipway';
import * as java from 'slipway/java';
import * as testing from 'slipway/testing';
import ts from 'typescript';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { installLibrary, repository } from '../support/consumer.js';
import { codeBlocks, pages, readPage } from '../support/pages.js';
import { writeFiles } from '../support/scratch.js';
import { COMPILER_OPTIONS, surfaceOf } from './surface.js';

const dir = realpathSync(mkdtempSync(join(tmpdir(), 'slipway-types-')));
const typesDir = join(dir, 'node_modules/slipway/dist/types');

beforeAll(() => {
  installLibrary(dir);
  const tsc = join(repository, 'node_modules/typescript/bin/tsc');
  execFileSync(process.execPath, [tsc, '--project', repository, '--outDir', typesDir, '--noCheck']);
  writeFiles(dir, { 'package.json': '{ "type": "module" }' });
});
afterAll(() => rmSync(dir, { recursive: true, force: true }));

/** What the compiler says of the files and of the library's declarations. Nothing is skipped as a library. */
function problemsIn(files: string[], moreOptions: ts.CompilerOptions = {}) {
  const options = {
    ...COMPILER_OPTIONS,
    noUncheckedIndexedAccess: true,
    noImplicitOverride: true,
    typeRoots: [join(repository, 'node_modules/@types')],
    ...moreOptions,
  };
  const paths = files.map((file) => join(dir, file));
  const program = ts.createProgram(paths, options);

  const ours = program.getSourceFiles().filter(({ fileName }) => join(fileName).startsWith(dir));
  const diagnostics = ours.flatMap((file) => [
    ...program.getSyntacticDiagnostics(file),
    ...program.getSemanticDiagnostics(file),
  ]);
  return ts.formatDiagnostics([...program.getOptionsDiagnostics(), ...diagnostics], {
    getCurrentDirectory: () => dir,
    getCanonicalFileName: (name) => name,
    getNewLine: () => '\n',
  });
}

test('the public surface is the one in surface.txt, and has no any', async () => {
  const surface = surfaceOf(typesDir, {
    slipway: Object.keys(main),
    'slipway/java': Object.keys(java),
    'slipway/testing': Object.keys(testing),
  });
  expect(surface).not.toMatch(/\bany\b/);
  await expect(surface).toMatchFileSnapshot('surface.txt');
});

test('proper use compiles, and misuse does not', () => {
  cpSync(join(repository, 'test/types'), join(dir, 'types'), { recursive: true });
  expect(problemsIn(readdirSync(join(dir, 'types')).map((name) => `types/${name}`))).toBe('');
});

test('a CommonJS project compiles for node16, and shares its classes with ES modules', () => {
  const files = {
    'common.cts': `
      import { Project, Task } from 'slipway';
      import { javaPlugin } from 'slipway/java';
      import { memoryAdapters } from 'slipway/testing';
      new Project({ name: 'shop', adapters: memoryAdapters() }).apply(javaPlugin);
      export const task = new Task('shared');`,
    'module.mts': `
      import type { Task } from 'slipway';
      import { task } from './common.cjs';
      export const same: Task = task;`,
  };
  writeFiles(dir, files);
  expect(problemsIn(Object.keys(files), { module: ts.ModuleKind.Node16 })).toBe('');
});

test('every TypeScript example in the docs compiles', () => {
  const examples = pages.flatMap((page) =>
    codeBlocks(readPage(page), 'ts').map(({ line, code }) => [`${page}-${line}.ts`, code]),
  );
  const files = {
    ...Object.fromEntries(examples),
    'project.d.ts': "declare const project: import('slipway').Project;",
  };
  writeFiles(dir, files);
  expect(examples.length).toBeGreaterThan(30);
  expect(problemsIn(Object.keys(files))).toBe('');
});
