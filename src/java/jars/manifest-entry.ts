// Gives the entries of a jar their manifest.
import { contentEntry, folderEntry, readEntry, type CopyEntry } from '../../copy/copy-entry.js';
import { MANIFEST_PATH, parseManifest, writeManifest, type Attribute } from '../../jars/manifest.js';

/** Puts the manifest first. `defaults` yield to the attributes of one among the entries, and those to `attributes`. */
export async function withManifest(
  entries: readonly CopyEntry[],
  attributes: readonly Attribute[],
  defaults: readonly Attribute[] = [],
): Promise<CopyEntry[]> {
  const given = entries.find(({ path }) => path === MANIFEST_PATH);
  const [givenMain = [], ...sections] = given ? parseManifest(await readEntry(given), given.source ?? given.path) : [];
  const main = [...defaults, ...givenMain, ...attributes];
  const manifest = contentEntry(MANIFEST_PATH, writeManifest([main, ...sections]), given?.mode);

  const folder = entries.find(({ path }) => path === 'META-INF') ?? folderEntry('META-INF');
  const others = entries.filter((entry) => entry !== folder && entry !== given);
  return [folder, manifest, ...others];
}
