import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import globals from 'globals';
import tseslint from 'typescript-eslint';

// From the top down. A layer may import only those after it.
const layers = [
  'java',
  'maven',
  'application',
  'builtins',
  'project',
  'reports',
  'graph',
  'incremental',
  'tasks',
  'files',
  'scripts',
  'adapters',
  'errors',
];

const useAdapter = 'Effects go through an adapter (src/adapters).';
const effectModules = {
  regex: '^(node:(?!(path|url|util)(/|$))|(fs|child_process|os|https?|net|process|yazl|tar)(/|$))',
  message: useAdapter,
};
const effectGlobals = [
  'process',
  'console',
  'fetch',
  'performance',
  'setTimeout',
  'setInterval',
  'setImmediate',
  'globalThis',
  'global',
];

function layerRules(layer, index) {
  const forbidden =
    layer === 'scripts' ? layers.filter((other) => other !== 'scripts' && other !== 'errors') : layers.slice(0, index);
  const patterns = [
    { regex: '^(slipway|(\\.\\./)+(index|testing)\\.js$)', message: 'Import the module itself, not an entry point.' },
  ];
  if (forbidden.length > 0)
    patterns.push({
      regex: `^(\\.\\./)+(${forbidden.join('|')})/`,
      message: `Imports point down the layers; ${layer}/ may not use this one.`,
    });
  if (layer !== 'adapters') patterns.push(effectModules);
  return { files: [`src/${layer}/**`], rules: { 'no-restricted-imports': ['error', { patterns }] } };
}

export default defineConfig(
  { ignores: ['dist', 'docs/api', '**/build', '**/node_modules'] },
  js.configs.recommended,
  { files: ['**/*.{js,cjs,mjs}'], languageOptions: { globals: globals.node } },
  { files: ['{test,docs}/**/*.ts'], extends: [tseslint.configs.recommended] },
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
  {
    files: ['src/**/*.ts'],
    ignores: ['src/adapters/**'],
    rules: {
      'no-restricted-globals': ['error', ...effectGlobals.map((name) => ({ name, message: useAdapter }))],
      'no-restricted-syntax': [
        'error',
        { selector: 'NewExpression[callee.name="Date"][arguments.length=0]', message: useAdapter },
        { selector: 'MemberExpression[object.name="Date"][property.name="now"]', message: useAdapter },
        { selector: 'MemberExpression[object.name="AbortSignal"][property.name="timeout"]', message: useAdapter },
        { selector: 'ImportExpression[source.value=/^(node:|yazl$|tar$)/]', message: useAdapter },
      ],
    },
  },
  layers.map(layerRules),
);
