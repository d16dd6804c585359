// Builds dist/: ES modules for Node and bundlers, and CommonJS for loaders that cannot require those, such as Jest's.
// `tsc` then adds the declarations.
import { readdirSync, readFileSync } from 'node:fs';
import { builtinModules } from 'node:module';
import { join } from 'node:path';
import { defineConfig } from 'rolldown';
import { esmExternalRequirePlugin } from 'rolldown/plugins';

const { dependencies } = JSON.parse(readFileSync(join(import.meta.dirname, 'package.json'), 'utf8'));

/** The modules of src/ that users import, by their names in dist/. */
const ENTRY_POINTS = { index: 'index', java: 'java/index', testing: 'testing' };

/**
 * Node takes longer to load many small files than to run a build in which nothing changed, and a user's bundler drops
 * unused files more surely than unused parts of one. So there are a few chunks, cut between layers. A chunk also takes
 * what its modules import, unless an earlier one has it. Code that is loaded on first use gets chunks of its own.
 */
const CHUNKS = [
  { name: 'base', test: /src[/\\](errors|checks|scripts[/\\]escape-handler)\b/ },
  { name: 'scripts', test: /src[/\\]scripts\b/ },
  { name: 'graph', test: /src[/\\](run|archives|bytes)\b/, tags: ['$initial'] },
  { name: 'project', test: /src[/\\](application|builtins|project|reports|incremental)\b/, tags: ['$initial'] },
];

/** Matches the imports of each dependency, but for those that a format must have inlined. */
function dependenciesExcept(...inlined) {
  const names = Object.keys(dependencies).filter((name) => !inlined.includes(name));
  return names.map((name) => new RegExp(`^${name}(/|$)`));
}

/** Copies the licence of each package that has code in the output. */
const licences = {
  name: 'licences',
  generateBundle(_options, bundle) {
    const modules = Object.values(bundle).flatMap((chunk) => chunk.moduleIds ?? []);
    const packages = modules.map((path) => /^.*node_modules\/((?:@[^/]+\/)?[^/]+)/.exec(path.replaceAll('\\', '/')));
    for (const [folder, name] of new Map(packages.filter(Boolean))) {
      const file = readdirSync(folder).find((entry) => /^licen[cs]e/i.test(entry));
      if (!file) this.error(`${name} is inlined, and has no licence file.`);
      this.emitFile({ type: 'asset', fileName: `licences/${name}.txt`, source: readFileSync(join(folder, file)) });
    }
  },
};

/**
 * There is one copy of the declarations, so that a class is the same type through `import` and `require`. It is marked
 * as CommonJS, which either kind of module may refer to, and each ES entry point gets a file that leads there.
 */
const declarationStubs = {
  name: 'declaration stubs',
  generateBundle() {
    const emit = (fileName, text) => this.emitFile({ type: 'asset', fileName, source: `${text}\n` });
    emit('types/package.json', '{ "type": "commonjs" }');
    for (const [name, module] of Object.entries(ENTRY_POINTS)) {
      emit(`${name}.d.ts`, `export * from './types/${module}.js';`);
    }
  },
};

const input = {
  cwd: import.meta.dirname,
  input: Object.fromEntries(Object.entries(ENTRY_POINTS).map(([name, module]) => [name, `src/${module}.ts`])),
  platform: 'node',
  transform: { target: 'node20.19' },
};

const output = (extension) => ({
  dir: 'dist',
  entryFileNames: `[name].${extension}`,
  chunkFileNames: `chunks/[name].${extension}`,
  codeSplitting: { groups: CHUNKS },
  minifyInternalExports: false,
  // The declarations have the documentation.
  comments: { jsdoc: false },
});

export default defineConfig([
  {
    ...input,
    // These require Node's modules, which fails in an ES module that a user bundles. Inlined, they import them.
    external: dependenciesExcept('yazl', 'https-proxy-agent'),
    plugins: [esmExternalRequirePlugin({ external: builtinModules }), licences, declarationStubs],
    output: { ...output('js'), format: 'esm', polyfillRequire: false, cleanDir: true },
  },
  {
    ...input,
    // These two are ES modules only, which such a loader can neither require nor, in Jest's case, import.
    external: dependenciesExcept('eta', 'p-limit'),
    plugins: [licences],
    output: { ...output('cjs'), format: 'cjs', dynamicImportInCjs: false },
  },
]);
