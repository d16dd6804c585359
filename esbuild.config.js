// Bundles the source into a few modules, because Node takes longer to load many small files than to run a no-change build.
import { rm } from 'node:fs/promises';
import { resolve } from 'node:path';
import { build } from 'esbuild';

const outdir = resolve(process.argv[2] ?? 'dist');

await rm(outdir, { recursive: true, force: true });
await build({
  absWorkingDir: import.meta.dirname,
  // The last must run before yazl does, and only a module of its own can.
  entryPoints: { index: 'src/index.ts', java: 'src/java/index.ts', testing: 'src/testing.ts', 'chunks/lend-require': 'src/adapters/node/lend-require.ts' },
  outdir,
  chunkNames: 'chunks/[name]-[hash]',
  bundle: true,
  splitting: true,
  format: 'esm',
  platform: 'node',
  target: 'node20.19',
  packages: 'external',
  logLevel: 'warning',
});
