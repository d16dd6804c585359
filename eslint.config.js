import { readdirSync } from 'node:fs';
import { join, posix, sep } from 'node:path';
import js from '@eslint/js';
import stylistic from '@stylistic/eslint-plugin';
import { defineConfig } from 'eslint/config';
import globals from 'globals';
import tseslint from 'typescript-eslint';

/** The folders of src/, from the top down, as in docs/architecture.md. Each may import only from the rows below it. */
const LAYERS = [
  ['java/plugin'],
  ['java/publishing', 'java/junit', 'java/compile', 'java/runtime'],
  ['java/dependencies'],
  ['java/jars', 'java/classes', 'java/tools'],
  ['maven/resolution'],
  ['maven/repositories', 'maven/pom', 'maven/variants'],
  ['maven'],
  ['application/plugins'],
  ['application/jvm', 'application/node'],
  ['application/program'],
  ['application/distribution'],
  ['builtins'],
  ['builtins/files', 'builtins/processes'],
  ['project'],
  ['reports', 'watch'],
  ['run'],
  ['steps', 'schedule'],
  ['incremental'],
  ['incremental/ownership'],
  ['incremental/cache', 'incremental/history'],
  ['incremental/outputs'],
  ['incremental/fingerprints'],
  ['plan', 'results'],
  ['tasks', 'copy', 'jars'],
  ['files', 'http'],
  ['adapters/memory'],
  ['adapters/node'],
  ['adapters'],
  ['archives'],
  ['bytes', 'scripts'],
  ['checks'],
  ['errors'],
];

const FOLDERS = LAYERS.flat();
const ENTRY_POINTS = ['src/index.ts', 'src/testing.ts', 'src/java/index.ts'];

/** The adapters have effects. The other two have none, but load Node's hashing and compression on first use. */
const mayUseNode = (folder) => /^(adapters|archives|bytes)\b/.test(folder);

const USE_ADAPTER = 'Effects go through an adapter (src/adapters).';

const EFFECT_MODULES = {
  regex: '^(node:(?!(path|url|util)(/|$))|(fs|child_process|os|https?|net|process|yazl|tar)(/|$))',
  message: USE_ADAPTER,
};

const EFFECT_GLOBALS = [
  'process',
  'console',
  'fetch',
  'performance',
  'setTimeout',
  'setInterval',
  'setImmediate',
  'globalThis',
  'global',
].map((name) => ({ name, message: USE_ADAPTER }));

const EFFECT_SYNTAX = [
  'NewExpression[callee.name="Date"][arguments.length=0]',
  'MemberExpression[object.name="Date"][property.name="now"]',
  'MemberExpression[object.name="AbortSignal"][property.name="timeout"]',
  'ImportExpression[source.value=/^(node:|yazl$|tar$)/]',
].map((selector) => ({ selector, message: USE_ADAPTER }));

const PACKED_SYNTAX = [
  {
    selector: ':not(ExpressionStatement, ForStatement) > AssignmentExpression',
    message: 'Give an assignment a statement of its own.',
  },
  {
    selector: ':not(ExpressionStatement, ForStatement) > UpdateExpression',
    message: 'Count in a statement of its own.',
  },
];

const READABILITY = {
  '@stylistic/max-len': ['error', { code: 120, ignoreUrls: true }],
  curly: ['error', 'multi-line', 'consistent'],
  'max-params': ['error', 4],
  'no-nested-ternary': 'error',
  'no-restricted-syntax': ['error', ...PACKED_SYNTAX],
  'no-sequences': ['error', { allowInParentheses: false }],
  'no-void': ['error', { allowAsStatement: true }],
};

function importsOf(folder, forbidden) {
  const message = `Imports point down the layers; ${folder}/ may not use this one.`;
  const patterns = forbidden.map((other) => {
    const way = posix.relative(folder, other).replaceAll('.', '\\.');
    return { regex: `^(\\./)?${way}/[^/]+$`, message };
  });
  patterns.push({ regex: '^(slipway|(\\.\\./)+(index|testing)\\.js$)', message: 'Import the module itself.' });
  return mayUseNode(folder) ? patterns : [...patterns, EFFECT_MODULES];
}

function layerRules(folder) {
  const row = LAYERS.findIndex((folders) => folders.includes(folder));
  const forbidden = LAYERS.slice(0, row + 1).flat();
  const others = forbidden.filter((other) => other !== folder);
  const rules = { 'no-restricted-imports': ['error', { patterns: importsOf(folder, others) }] };
  if (!mayUseNode(folder)) {
    rules['no-restricted-globals'] = ['error', ...EFFECT_GLOBALS];
    rules['no-restricted-syntax'] = ['error', ...PACKED_SYNTAX, ...EFFECT_SYNTAX];
  }
  return { files: [`src/${folder}/*.ts`], rules };
}

function checkEveryModuleHasALayer() {
  const modules = readdirSync(join(import.meta.dirname, 'src'), { recursive: true })
    .map((path) => path.replaceAll(sep, '/'))
    .filter((path) => path.endsWith('.ts') && !ENTRY_POINTS.includes(`src/${path}`));
  const stray = modules.find((path) => !FOLDERS.includes(posix.dirname(path)));
  if (stray) throw new Error(`src/${stray} is in no layer. Add its folder to LAYERS and to docs/architecture.md.`);
}

checkEveryModuleHasALayer();

export default defineConfig(
  { ignores: ['dist', 'docs/api', '**/build', '**/node_modules'] },
  js.configs.recommended,
  { plugins: { '@stylistic': stylistic }, rules: READABILITY },
  { files: ['**/*.{js,cjs,mjs}'], languageOptions: { globals: globals.node } },
  {
    files: ['{test,docs}/**/*.ts'],
    extends: [tseslint.configs.recommended],
    languageOptions: { parserOptions: { tsconfigRootDir: import.meta.dirname } },
  },
  {
    files: ['src/**/*.ts'],
    extends: [tseslint.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true, tsconfigRootDir: import.meta.dirname } },
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      // An async function turns a throw into a rejection, which is reason enough for the keyword.
      '@typescript-eslint/require-await': 'off',
      eqeqeq: 'error',
    },
  },
  FOLDERS.map(layerRules),
);
