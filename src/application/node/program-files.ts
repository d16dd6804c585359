// Puts together the files of a Node program: its own, and those of the packages that it needs.
import { CopySpec } from '../../copy/copy-spec.js';
import { below, parentOf } from '../../copy/entry-paths.js';
import type { FileContext } from '../../files/file-context.js';
import { groupBy } from '../../files/group-by.js';
import { relativePath } from '../../files/paths.js';
import { warnOnce } from '../../files/warn-once.js';
import type { BuildOutputs } from '../distribution/build-outputs.js';
import { withoutBrokenLinks } from '../program/links.js';
import { doubtsAbout, placeOfEntry, type EntryFile } from './entry-files.js';
import { generatedModules, leftOutWarning, unusedModuleFolders } from './left-out-modules.js';
import { ownFiles, starters, type OwnChoice } from './own-files.js';
import { findPackages, isLinked, type InstalledPackage, type PackageGraph } from './package-graph.js';
import { placePackages, type PlacedPackage } from './package-layout.js';
import { publishedPart, warnIfUnbuilt } from './working-package.js';

export interface NodeProgram extends OwnChoice {
  readonly libraryDir: string;
  /** The paths in the home that the distribution's `contents` fill. */
  readonly otherPaths: () => Promise<ReadonlySet<string>>;
}

/** The path of each entry file in the home. The packages are looked at only if one lies in a dependency. */
export async function entryPaths(program: NodeProgram, context: FileContext): Promise<string[]> {
  const { entries, libraryDir } = program;
  const needsPackages = entries.some(({ dependency }) => dependency);
  const places = needsPackages ? placePackages(await graphOf(program, context), libraryDir) : [];
  return entries.map((entry) => pathInHome(entry, libraryDir, places));
}

export async function programFiles(program: NodeProgram, context: FileContext): Promise<CopySpec> {
  const { libraryDir, packageDir, entries } = program;
  const graph = await graphOf(program, context);
  const places = placePackages(graph, libraryDir);
  const ownEntries = entries.filter(({ dependency }) => !dependency);
  const own = await ownFiles(context, { ...program, entries: ownEntries });

  const spec = new CopySpec();
  for (const { source, path } of places) {
    const files = source === graph.program ? own.layout : await packageFiles(source, graph, program.outputs, context);
    spec.into(path, (place) => place.with(files));
  }
  for (const entry of entries.filter(({ dependency }) => dependency)) {
    spec.from(entry.file, (file) => file.into(parentOf(pathInHome(entry, libraryDir, places))));
  }
  const programDir = places[0]!.path;
  if (programDir !== libraryDir) spec.with(starters(ownEntries, libraryDir, programDir));

  warnOnce(context, [...graph.warnings, ...copiesWarning(places)]);
  for (const entry of entries) warnOnce(context, await doubtsAbout(entry, graph.program, context));
  const leftOut = [
    ...(await generatedModules(context, places)),
    ...(await unusedModuleFolders(context, { folders: own.leftOut, packageDir }, places)),
  ];
  for (const folder of leftOut) {
    const isChosen = own.files.some((path) => path.startsWith(`${relativePath(graph.program.dir, folder.dir)}/`));
    if (!isChosen && !(await program.otherPaths()).has(folder.place)) {
      warnOnce(context, [leftOutWarning(folder, context)]);
    }
  }
  return spec;
}

function graphOf({ packageDir, entries }: NodeProgram, context: FileContext): Promise<PackageGraph> {
  const started = entries.flatMap(({ dependency }) => dependency ?? []);
  return findPackages(context, packageDir, started);
}

function pathInHome(entry: EntryFile, libraryDir: string, places: readonly PlacedPackage[]): string {
  return placeOfEntry(entry, places) ?? below(libraryDir, entry.path);
}

async function packageFiles(
  source: InstalledPackage,
  { program }: PackageGraph,
  outputs: BuildOutputs,
  context: FileContext,
): Promise<CopySpec> {
  if (!isLinked(source, program)) {
    const installed = new CopySpec()
      .from(source.dir)
      .exclude(({ path, name }) => path === 'node_modules' || name === '.git');
    return withoutBrokenLinks(installed);
  }
  const { files, layout } = await publishedPart(context, source, outputs);
  warnIfUnbuilt(context, source, files);
  return layout;
}

/** Links can share a package in ways that plain folders cannot. */
function copiesWarning(places: readonly PlacedPackage[]): string[] {
  const copied = [...groupBy(places, ({ source }) => source.dir).values()].filter((copies) => copies.length > 1);
  const names = new Set(copied.map(([first]) => `'${first.path.split('node_modules/').at(-1)}'`));
  if (names.size === 0) return [];
  return [
    `Without symlinks, ${[...names].join(', ')} must ship more than once, and the copies share no state. ` +
      'If that matters, deduplicate the installed versions.',
  ];
}
