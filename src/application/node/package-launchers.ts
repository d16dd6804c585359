// What a Node program takes from its package.json.
import { SlipwayError } from '../../errors/slipway-error.js';
import type { FileContext } from '../../files/file-context.js';
import { childPath } from '../../files/paths.js';
import { commandsOf, readManifest, showManifestIn, unscopedName } from './package-manifest.js';

export interface PackageDefaults {
  readonly name: string | undefined;
  /** The absolute path of each command's file. The one that is named like the package comes first. */
  readonly commands: ReadonlyMap<string, string>;
}

export async function readPackageDefaults(context: FileContext, dir: string): Promise<PackageDefaults> {
  const manifest = await readManifest(context, dir);
  if (!manifest) {
    const problem = `fromPackageJson() needs ${showManifestIn(dir, context)}, which does not exist.`;
    throw new SlipwayError('MISSING_INPUT', `${problem} Set packageDir to its folder.`);
  }

  const name = unscopedName(manifest);
  const commands = [...(await commandsOf(context, dir, manifest))];
  const ordered = [
    ...commands.filter(([command]) => command === name),
    ...commands.filter(([command]) => command !== name),
  ];
  return { name, commands: new Map(ordered.map(([command, path]) => [command, childPath(dir, path)])) };
}
