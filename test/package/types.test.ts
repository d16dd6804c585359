// Everything here is checked against the emitted declarations, from a consumer's folder.
import { execFileSync } from 'node:child_process';
import { cpSync, mkdtempSync, readdirSync, readFileSync, realpathSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import * as main from 'slipway';
import * as java from 'slipway/java';
import * as testing from 'slipway/testing';
import ts from 'typescript';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { installLibrary, repository } from '../support/consumer.js';
import { codeBlocks, pages } from '../support/pages.js';
import { writeFiles } from '../support/scratch.js';
import { COMPILER_OPTIONS, surfaceOf } from './surface.js';

const dir = realpathSync(mkdtempSync(join(tmpdir(), 'slipway-types-')));
const typesDir = join(dir, 'node_modules/slipway/dist/types');

beforeAll(() => {
  installLibrary(dir);
  execFileSync(process.execPath, [
    join(repository, 'node_modules/typescript/bin/tsc'),
    '--project',
    repository,
    '--outDir',
    typesDir,
    '--noCheck',
  ]);
  writeFiles(dir, { 'package.json': '{ "type": "module" }' });
});
afterAll(() => rmSync(dir, { recursive: true, force: true }));

function problemsIn(files: string[]) {
  const options = {
    ...COMPILER_OPTIONS,
    noUncheckedIndexedAccess: true,
    noImplicitOverride: true,
    typeRoots: [join(repository, 'node_modules/@types')],
  };
  const program = ts.createProgram(
    files.map((file) => join(dir, file)),
    options,
  );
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

test('every TypeScript example in the docs compiles', () => {
  const blocks = pages.flatMap((page) =>
    codeBlocks(readFileSync(join(repository, page), 'utf8'), 'ts').map(({ line, code }) => [
      `${page}-${line}.ts`,
      code,
    ]),
  );
  const files = { ...Object.fromEntries(blocks), 'project.d.ts': "declare const project: import('slipway').Project;" };
  writeFiles(dir, files);
  expect(blocks.length).toBeGreaterThan(30);
  expect(problemsIn(Object.keys(files))).toBe('');
});
