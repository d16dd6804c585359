// A classpath that no command line can hold goes into the manifest of a jar of its own. Unlike a wildcard that keeps the order,
// and unlike an argument file it works with Java 8, from any working folder, and with nothing written at launch.
import { posix } from 'node:path';
import { contentEntry, readEntry } from '../../copy/copy-entry.js';
import { withFolders } from '../../copy/entry-list.js';
import { parentOf } from '../../copy/entry-paths.js';
import type { FileContext } from '../../files/file-context.js';
import type { JavaAppStartScriptGenerationDetails } from '../../scripts/details.js';
import type { ScriptPlatform } from '../../scripts/dialect.js';
import { resolveOption } from '../../scripts/launch-argument.js';
import { BATCH_LINE_LIMIT, LONG_HOME } from '../../scripts/batch-lines.js';

/** Linux takes 128 KiB for one argument. On Windows the whole line counts, so room is left for the user's options and arguments. */
const ROOM = { unix: 100_000, windows: BATCH_LINE_LIMIT - 2000 };

/** Follows the path of a launcher's Unix script, to give that of its jar. */
export const CLASSPATH_JAR_SUFFIX = '.classpath.jar';

/** Whether a script can name every jar. */
export function fitsCommandLine(
  { classpath, modulePath = [], defaultJvmOpts = [] }: JavaAppStartScriptGenerationDetails,
  platform: ScriptPlatform,
): boolean {
  const appHome = 'x'.repeat(LONG_HOME);
  const words = [...classpath, ...modulePath].map((path) => `${appHome}/${path}`);
  if (platform === 'windows') words.push(...defaultJvmOpts.map((option) => `"${resolveOption(option, { appHome })}"`));
  // Escaping can double these.
  const line = words.join(' ').replace(/["%\\^&|<>]/g, '$&$&');
  return Buffer.byteLength(line) <= ROOM[platform];
}

/** The manifest of a jar at `jarPath` that stands for `classpath`. All paths are relative to the home. */
export function classpathManifest(jarPath: string, classpath: readonly string[], folders: ReadonlySet<string>): string {
  const toHome = parentOf(jarPath).replace(/[^/]+/g, '..');
  const urls = classpath.map(
    (path) => posix.join(toHome, path).split('/').map(encodeURIComponent).join('/') + (folders.has(path) ? '/' : ''),
  );
  // A line holds 72 bytes with its end, and URLs are ASCII.
  const lines = `Class-Path: ${urls.join(' ')}`.match(/.{1,69}/g)!;
  return `Manifest-Version: 1.0\r\n${lines.join('\r\n ')}\r\n\r\n`;
}

export function encodeClasspathJar(manifest: string, { archives }: FileContext): Promise<Uint8Array> {
  const entries = withFolders([contentEntry('META-INF/MANIFEST.MF', Buffer.from(manifest))]);
  return readEntry({ read: () => archives.zip(entries, { timestamp: new Date(Date.UTC(1980, 1, 1)), level: 0 }) });
}
