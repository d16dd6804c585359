// Lets a file stand in for a generator's template.
import { invalidSetting } from '../../checks/values.js';
import { show } from '../../errors/describe.js';
import { SlipwayError } from '../../errors/slipway-error.js';
import { decodeText } from '../../files/decode-text.js';
import type { FileContext } from '../../files/file-context.js';
import { displayPath } from '../../files/paths.js';
import type { StartScriptDetails } from '../../scripts/details.js';
import type { ScriptPlatform } from '../../scripts/dialect.js';
import { singleFile } from './named-files.js';
import type { StartScriptsSpec } from './start-scripts-spec.js';

/**
 * The text of a platform's template file, if one is set.
 * It is UTF-8 or UTF-16; a guess at any other encoding would garble it.
 */
export async function readTemplate<T extends StartScriptDetails>(
  spec: StartScriptsSpec<T>,
  platform: ScriptPlatform,
  context: FileContext,
): Promise<string | undefined> {
  const source = spec[`${platform}TemplateFile`];
  if (source === undefined) return undefined;
  const setting = `startScripts.${platform}TemplateFile`;
  if (!('template' in spec[`${platform}StartScriptGenerator`])) {
    throw invalidSetting(setting, `undefined, because ${platform}StartScriptGenerator has no template`, source);
  }
  const path = await singleFile(context, setting, source);
  const text = decode(await context.fs.readFile(path));
  if (text === undefined || text.includes('\0')) {
    throw new SlipwayError(
      'INVALID_FILE',
      `${show(displayPath(context.dir, path))} is not UTF-8 text. Save it as UTF-8.`,
    );
  }
  return text;
}

/** Generators read no files, so one borrows the file's text for a single synchronous call. */
export function withTemplate(generator: object, template: string | undefined, generate: () => string): string {
  if (template === undefined) return generate();
  const borrower = generator as { template: string };
  const own = borrower.template;
  borrower.template = template;
  try {
    return generate();
  } finally {
    borrower.template = own;
  }
}

function decode(bytes: Uint8Array): string | undefined {
  try {
    return decodeText(bytes, 'utf-8', { fatal: true });
  } catch {
    return undefined;
  }
}
