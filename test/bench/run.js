// Runs every benchmark in this folder, or those named as arguments: npm run bench -- graph
// Each gets a folder that holds the built library and the scripts of programs/.
import { cpSync, mkdtempSync, readdirSync, realpathSync, rmSync } from 'node:fs';
import { cpus, tmpdir, totalmem } from 'node:os';
import { join } from 'node:path';
import { installLibrary } from '../support/consumer.js';

const all = readdirSync(import.meta.dirname)
  .filter((name) => name.endsWith('.bench.js'))
  .map((name) => name.replace('.bench.js', ''));
const chosen = process.argv.length > 2 ? process.argv.slice(2) : all;
const unknown = chosen.filter((name) => !all.includes(name));
if (unknown.length > 0) {
  throw new Error(`No benchmark is called ${unknown.join(' or ')}. There are: ${all.join(', ')}.`);
}

// Extra certificates slow every start of Node, and no peer's.
delete process.env.NODE_EXTRA_CA_CERTS;

console.log(`${cpus().length} × ${cpus()[0].model}, ${Math.round(totalmem() / 2 ** 30)} GiB, Node ${process.version}`);
for (const name of chosen) {
  const dir = realpathSync(mkdtempSync(join(tmpdir(), `slipway-bench-${name}-`)));
  try {
    console.log(`\n## ${name}`);
    installLibrary(dir);
    cpSync(join(import.meta.dirname, 'programs'), dir, { recursive: true });
    const { default: benchmark } = await import(`./${name}.bench.js`);
    await benchmark(dir);
  } finally {
    rmSync(dir, { recursive: true, force: true });
  }
}
