import { readdirSync, readFileSync } from 'node:fs';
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

export function readPage(page: string) {
  return readFileSync(join(repository, page), 'utf8');
}

/** The fenced blocks of one language, each with the number of its opening line. */
export function codeBlocks(text: string, language: string) {
  const fence = '```';
  const block = new RegExp(`^${fence}${language}\n(.*?)^${fence}`, 'gms');
  return Array.from(text.matchAll(block), (match) => ({
    line: text.slice(0, match.index).split('\n').length,
    code: match[1]!,
  }));
}
