// Lays out a runtime that ships with the application, and says where it cannot work.
import { join } from 'node:path';
import { invalidSetting } from '../../checks/values.js';
import { EXECUTABLE_MODE, readEntry } from '../../copy/copy-entry.js';
import { CopySpec } from '../../copy/copy-spec.js';
import { show } from '../../errors/describe.js';
import { FileCollection, type FileRoot, type FileSource } from '../../files/file-collection.js';
import type { FileContext } from '../../files/file-context.js';
import { displayPath } from '../../files/paths.js';
import { warnOnce } from '../../files/warn-once.js';
import { nameOfPlatform, type ScriptPlatform } from '../../scripts/dialect.js';
import type { Runtime } from '../../scripts/launch.js';
import { NODE } from '../../scripts/node-launch.js';
import { withInnerLinks } from './links.js';
import { statNamed } from './named-files.js';

/** A `node` that holds all of Node.js is several times as large. */
const LARGEST_STUB = 8 * 2 ** 20;
const NODE_LIBRARY = /\b(lib)?node(\.\d+)*\.(so(\.\d+)*|dylib|dll)(?=\0)/;

/** A runtime that a setting names, and the platforms that get a script. */
interface Wanted {
  readonly source: FileSource;
  readonly runtime: Runtime;
  readonly platforms: readonly ScriptPlatform[];
}

interface Bundle {
  readonly layout: CopySpec;
  /** The absolute path of the program, for each platform that it has one for. */
  readonly programs: ReadonlyMap<ScriptPlatform, string>;
  /** Where it comes from, unless it is a program by itself. */
  readonly folder?: string;
}

export async function runtimeLayout({ source, runtime, platforms }: Wanted, context: FileContext): Promise<CopySpec> {
  const roots = await new FileCollection(source).roots(context);
  const bundle = roots.length === 1 ? await bundleAt(roots[0]!, runtime, context) : undefined;
  if (!bundle) {
    const expected = `one folder that holds ${runtime.unixPath} or ${runtime.windowsPath}`;
    throw invalidSetting(
      'bundledRuntime',
      expected,
      roots.map(({ path }) => displayPath(context.dir, path)).join(', '),
    );
  }

  warnOnce(context, unfitScripts(bundle, runtime, platforms));
  if (runtime === NODE) warnOnce(context, await missingLibraries(bundle, context));
  return bundle.layout;
}

async function bundleAt(root: FileRoot, runtime: Runtime, context: FileContext): Promise<Bundle | undefined> {
  const { type } = await statNamed(context, 'bundledRuntime', root.path);
  // Node is one program. Java is nothing without the folders beside its own.
  if (type === 'file' && runtime === NODE) return asProgram(root.path);
  return type === 'directory' ? asFolder(root, runtime, context) : undefined;
}

function asProgram(program: string): Bundle {
  const platform = /\.exe$/i.test(program) ? 'windows' : 'unix';
  const layout = new CopySpec().from(program).eachFile((file) => {
    file.path = NODE[`${platform}Path`];
    file.mode = EXECUTABLE_MODE;
  });
  return { layout, programs: new Map([[platform, program]]) };
}

async function asFolder(root: FileRoot, runtime: Runtime, context: FileContext): Promise<Bundle | undefined> {
  const programs = new Map<ScriptPlatform, string>();
  for (const platform of ['unix', 'windows'] as const) {
    const program = join(root.path, runtime[`${platform}Path`]);
    if (await context.fs.stat(program)) programs.set(platform, program);
  }
  if (programs.size === 0) return undefined;

  const layout = new CopySpec().with(await withInnerLinks(root, context)).eachFile((file) => {
    if (/^bin\/[^/]+$|^lib\/jspawnhelper$/.test(file.path)) file.mode = EXECUTABLE_MODE;
  });
  return { layout, programs, folder: root.path };
}

function unfitScripts({ programs }: Bundle, runtime: Runtime, platforms: readonly ScriptPlatform[]): string[] {
  const [fitting] = programs.keys();
  return platforms
    .filter((platform) => !programs.has(platform))
    .map(
      (platform) =>
        `The ${nameOfPlatform(platform)} start script cannot work, because bundledRuntime has no ` +
        `${runtime[`${platform}Path`]}. Leave it out with startScripts.platforms = ['${fitting}'].`,
    );
}

/** The `node` of Debian, Homebrew and conda is a stub that loads a shared library. */
async function missingLibraries({ programs, folder }: Bundle, { fs, dir }: FileContext): Promise<string[]> {
  const warnings: string[] = [];
  for (const program of programs.values()) {
    if ((await fs.stat(program))!.size > LARGEST_STUB) continue;
    const bytes = await readEntry({ read: () => fs.readStream(program) });
    const library = NODE_LIBRARY.exec(bytes.toString('latin1'))?.[0];
    if (library === undefined) continue;

    const places =
      folder === undefined ? [] : ['lib', 'lib64', 'bin', '.'].map((place) => join(folder, place, library));
    if ((await Promise.all(places.map((place) => fs.stat(place)))).some(Boolean)) continue;
    warnings.push(
      `The bundled ${show(displayPath(dir, program))} cannot start without the shared library ${library}, which does ` +
        'not ship. Bundle the whole folder that holds both, or a build from nodejs.org, which needs none.',
    );
  }
  return warnings;
}
