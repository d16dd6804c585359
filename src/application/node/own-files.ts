// The files of a Node program's own package, with the package.json files that give them their module type.
import { join, posix } from 'node:path';
import { CopySpec } from '../../copy/copy-spec.js';
import { below, foldersAbove, parentOf } from '../../copy/entry-paths.js';
import type { FileContext } from '../../files/file-context.js';
import { ancestorsOf, childPath } from '../../files/paths.js';
import { chosenFiles, type Choice, type Chosen } from './chosen-files.js';
import type { EntryFile } from './entry-files.js';
import { readManifest } from './package-manifest.js';
import { publishedPart } from './working-package.js';

export interface OwnChoice extends Choice {
  readonly entries: readonly EntryFile[];
  /** Whether all that npm would pack ships too. */
  readonly isPacked: boolean;
}

/** The files whose name does not tell their module type. */
const UNTYPED = /(^|\/)[^./]+$|\.[jt]s$/;

export async function ownFiles(context: FileContext, choice: OwnChoice): Promise<Chosen> {
  const { packageDir, entries, outputs } = choice;
  const { files, leftOut, layout } = await chosenFiles(context, choice);
  const manifest = await readManifest(context, packageDir);
  if (manifest && choice.isPacked) {
    const published = await publishedPart(context, { dir: packageDir, manifest }, outputs);
    files.push(...published.files);
    layout.with(published.layout);
  }

  for (const { file, path } of entries) layout.from(file, (entry) => entry.into(parentOf(path)));
  files.push(...entries.map(({ path }) => path));

  const folders = new Set(['', ...files.filter((path) => UNTYPED.test(path)).flatMap(foldersAbove)]);
  for (const folder of folders) {
    const file = join(childPath(packageDir, folder), 'package.json');
    if (await context.fs.stat(file)) layout.from(file, (scope) => scope.into(folder));
  }
  if (!manifest && (await typeAbove(context, packageDir)) === 'module') {
    layout.addFile('package.json', manifestOf('module'));
  }
  return { files, leftOut, layout };
}

/** For a program that lies in `node_modules`: files at its entry files' usual places, which start it from there. */
export function starters(entries: readonly EntryFile[], libraryDir: string, programDir: string): CopySpec {
  const spec = new CopySpec().into(libraryDir).addFile('package.json', manifestOf('commonjs'));
  for (const { path } of entries) {
    const target = posix.relative(`/${parentOf(below(libraryDir, path))}`, `/${below(programDir, path)}`);
    const forModule = [
      "import { createRequire } from 'node:module';",
      'const require = createRequire(import.meta.url);',
    ];
    const lines = [
      '// Starts the program from node_modules, where its plugins find it by its name.',
      ...(/\.m[jt]s$/.test(path) ? forModule : []),
      `process.argv[1] = require.resolve(${JSON.stringify(`./${target}`)});`,
      "require('node:module').runMain();",
    ];
    spec.addFile(path, `${lines.join('\n')}\n`);
  }
  return spec;
}

async function typeAbove(context: FileContext, packageDir: string): Promise<unknown> {
  for (const dir of ancestorsOf(packageDir)) {
    const manifest = await readManifest(context, dir).catch(() => undefined);
    if (manifest) return manifest.type;
  }
  return undefined;
}

function manifestOf(type: string): string {
  return `{ "type": "${type}" }\n`;
}
