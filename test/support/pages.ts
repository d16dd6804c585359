import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { repository } from './consumer.js';

/** The Markdown pages, relative to the repository. */
export const pages = [
  'README.md',
  'CHANGELOG.md',
  ...readdirSync(join(repository, 'docs'))
    .filter((name) => name.endsWith('.md'))
    .map((name) => `docs/${name}`),
];

export function codeBlocks(text: string, language: string) {
  return Array.from(text.matchAll(new RegExp(`^\`\`\`${language}\n(.*?)^\`\`\``, 'gms')), (match) => ({
    line: text.slice(0, match.index).split('\n').length,
    code: match[1]!,
  }));
}
