// A classpath that no command line can hold goes into the manifest of a jar of its own. Unlike a wildcard that keeps
// the order, and unlike an argument file it works with Java 8, from any working folder, and with nothing written at
// launch.
import { posix } from 'node:path';
import { contentEntry, FILE_MODE, readEntry } from '../../copy/copy-entry.js';
import { withFolders } from '../../copy/entry-list.js';
import { parentOf } from '../../copy/entry-paths.js';
import type { FileContext } from '../../files/file-context.js';
import { BATCH_LINE_LIMIT, LONG_HOME } from '../../scripts/batch-lines.js';
import type { JavaAppStartScriptGenerationDetails as Details } from '../../scripts/details.js';
import type { ScriptPlatform } from '../../scripts/dialect.js';
import { resolveOption } from '../../scripts/launch-argument.js';
import type { Shortener } from '../program/script-files.js';
import type { PlacedClasspath } from './classpath-layout.js';

/** Linux takes 128 KiB for one argument. */
const ROOM_ON_UNIX = 100_000;

/** On Windows the whole line counts, so this much is left for the user's options and arguments. */
const SPARE_ON_WINDOWS = 2000;

export interface OperatorsEntries {
  readonly leading: readonly string[];
  readonly trailing: readonly string[];
}

/** The path of the jar that a launcher's scripts may need. */
export function classpathJarOf(unixScriptPath: string): string {
  return `${unixScriptPath}.classpath.jar`;
}

/** An operator's entries stay on the command line, since a manifest has no wildcards. */
export function classpathShortener(placed: PlacedClasspath, around: OperatorsEntries): Shortener<Details> {
  const { libraryDir, folders } = placed;
  const { leading, trailing } = around;
  return (given, platform, unixScriptPath) => {
    if (fitsCommandLine(given, platform)) return { details: given };

    // Modules have no order, so their folder can stand for them.
    const details = given.mainModule === undefined ? given : { ...given, modulePath: [libraryDir || '.'] };
    const shipped = details.classpath.slice(leading.length, details.classpath.length - trailing.length);
    if (shipped.length < 2 || fitsCommandLine(details, platform)) return { details };

    const path = classpathJarOf(unixScriptPath);
    const manifest = classpathManifest(path, shipped, folders);
    return {
      details: { ...details, classpath: [...leading, path, ...trailing] },
      companion: { path, mode: FILE_MODE, text: manifest, encode: jarWithManifest },
    };
  };
}

/** Whether a script can name every jar. */
export function fitsCommandLine(details: Details, platform: ScriptPlatform): boolean {
  const { classpath, modulePath = [], defaultJvmOpts = [], defaultArgs = [] } = details;
  const appHome = 'x'.repeat(LONG_HOME);
  const paths = [...classpath, ...modulePath].map((path) => `${appHome}/${path}`);
  if (platform === 'unix') return escapedLength(paths) <= ROOM_ON_UNIX;

  const options = [...defaultJvmOpts, ...defaultArgs].map((option) => `"${resolveOption(option, { appHome })}"`);
  return escapedLength([...paths, ...options]) <= BATCH_LINE_LIMIT - SPARE_ON_WINDOWS;
}

/** The most bytes that the words can take, since escaping can double a special character. */
function escapedLength(words: readonly string[]): number {
  return Buffer.byteLength(words.join(' ').replace(/["%\\^&|<>]/g, '$&$&'));
}

/** The manifest of a jar at `jarPath` that stands for `classpath`. All paths are relative to the home. */
function classpathManifest(jarPath: string, classpath: readonly string[], folders: ReadonlySet<string>): string {
  const toHome = parentOf(jarPath).replace(/[^/]+/g, '..');
  const urls = classpath.map((path) => {
    const url = posix.join(toHome, path).split('/').map(encodeURIComponent).join('/');
    return folders.has(path) ? `${url}/` : url;
  });
  // A line holds 72 bytes with its end, and URLs are ASCII.
  const lines = `Class-Path: ${urls.join(' ')}`.match(/.{1,69}/g)!;
  return `Manifest-Version: 1.0\r\n${lines.join('\r\n ')}\r\n\r\n`;
}

function jarWithManifest(manifest: string, { archives }: FileContext): Promise<Uint8Array> {
  const entries = withFolders([contentEntry('META-INF/MANIFEST.MF', Buffer.from(manifest))]);
  return readEntry({ read: () => archives.zip(entries, { timestamp: new Date(Date.UTC(1980, 1, 1)), level: 0 }) });
}
