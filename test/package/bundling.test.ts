// The built package, in a program that a user bundles.
import { execFileSync } from 'node:child_process';
import { rmSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { buildSync, type Format } from 'esbuild';
import { expect, test } from 'vitest';
import { installLibrary } from '../support/consumer.js';
import { scratch } from '../support/scratch.js';
import { CONSUMER_FILES, consumerScript, EXPECTED_OUTPUT } from './consumer-script.js';

/** Bundles a script into one file, and runs that with no package installed. */
function bundleAndRun(script: string, options: { format: Format; minify: boolean }) {
  const dir = scratch({ ...CONSUMER_FILES, 'main.js': script });
  installLibrary(dir);

  const outfile = join(dir, options.format === 'esm' ? 'bundle.mjs' : 'bundle.cjs');
  const { warnings } = buildSync({
    entryPoints: [join(dir, 'main.js')],
    outfile,
    bundle: true,
    platform: 'node',
    logLevel: 'silent',
    ...options,
  });
  rmSync(join(dir, 'node_modules'), { recursive: true });

  const output = execFileSync(process.execPath, [outfile], { cwd: dir, encoding: 'utf8', stdio: 'pipe' });
  return { warnings, output, bytes: statSync(outfile).size };
}

test.for([
  { style: 'import', format: 'esm', minify: false },
  { style: 'import', format: 'esm', minify: true },
  { style: 'import', format: 'cjs', minify: false },
  { style: 'require', format: 'cjs', minify: false },
] as const)('it works through $style in one $format file, minified: $minify', ({ style, format, minify }) => {
  const bundle = bundleAndRun(consumerScript(style), { format, minify });
  expect(bundle).toMatchObject({ warnings: [], output: EXPECTED_OUTPUT });
});

test.for([
  { name: 'EscapeHandler', method: 'escape', kilobytes: 10 },
  { name: 'UnixStartScriptGenerator', method: 'generateScript', kilobytes: 40 },
])('$name alone shakes down to $kilobytes kB', ({ name, method, kilobytes }) => {
  const script = `import { ${name} } from 'slipway'; console.log(typeof new ${name}().${method});`;
  const { output, bytes } = bundleAndRun(script, { format: 'esm', minify: true });

  expect(output).toBe('function\n');
  expect(bytes).toBeLessThanOrEqual(kilobytes * 1000);
});
