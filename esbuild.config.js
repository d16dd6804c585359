// Bundles the source into a few modules, because Node takes longer to load many small files than to run a no-change build.
import { mkdir, readFile, rm, writeFile } from 'node:fs/promises';
import { join, resolve } from 'node:path';
import { build } from 'esbuild';

const outdir = resolve(process.argv[2] ?? 'dist');
const entryPoints = { index: 'src/index.ts', java: 'src/java/index.ts', testing: 'src/testing.ts' };

/** esbuild makes a chunk for each set of entry points that share code. If they all import all of the core, that is one chunk. */
const oneCoreChunk = {
  name: 'one core chunk',
  setup(bundler) {
    const core = JSON.stringify(join(import.meta.dirname, 'src/index.ts'));
    bundler.onLoad({ filter: /src[/\\](testing|java[/\\]index|archives[/\\](zip|tar))\.ts$/ }, async ({ path }) => ({
      contents: `import ${core};${await readFile(path, 'utf8')}`,
      loader: 'ts',
    }));
  },
};

await rm(outdir, { recursive: true, force: true });
const { outputFiles } = await build({
  absWorkingDir: import.meta.dirname,
  // The last must run before yazl does, and only a module of its own can.
  entryPoints: { ...entryPoints, 'chunks/lend-require': 'src/archives/lend-require.ts' },
  outdir,
  chunkNames: 'chunks/[name]-[hash]',
  bundle: true,
  splitting: true,
  format: 'esm',
  platform: 'node',
  target: 'node20.19',
  packages: 'external',
  plugins: [oneCoreChunk],
  ignoreAnnotations: true,
  write: false,
  logLevel: 'warning',
});

await mkdir(join(outdir, 'chunks'), { recursive: true });
for (const { path, text } of outputFiles) {
  // esbuild writes `var A = class _A` for a class that refers to itself, and that name would show in messages. `keepNames` costs time at every start.
  const renamed = new Set(Array.from(text.matchAll(/= class (_\w+)/g), (match) => match[1]));
  await writeFile(
    path,
    text.replace(/\b_\w+/g, (name) => (renamed.has(name) ? name.slice(1) : name)),
  );
}

// Node can require the modules themselves, but TypeScript's older settings allow that only through a CommonJS file. There is still one copy of the code.
for (const [name, source] of Object.entries(entryPoints)) {
  await writeFile(join(outdir, `${name}.cjs`), `module.exports = require('./${name}.js');\n`);
  await writeFile(join(outdir, `${name}.d.cts`), `export * from '${source.replace(/^src(.*)ts$/, './types$1js')}';\n`);
}
