// Draws the README's picture from the real output of its first example. `npm run picture` saves it.
import { execSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { installLibrary, repository, writeFiles } from './consumer.js';

export const PICTURE = join(repository, 'docs/pictures/first-run.svg');

const COMMANDS = ['node build.mjs', 'node build.mjs', 'build/install/hello/bin/hello'];
const [WIDTH, MARGIN, LINE_HEIGHT] = [560, 16, 18];
const COLOURS = [
  [/^\$ /, '#79c0ff'],
  [/^BUILD SUCCESSFUL/, '#7ee787'],
  [/UP-TO-DATE$/, '#e3b341'],
];

export function drawFirstRun() {
  const lines = transcript().trimEnd().split('\n');
  const height = lines.length * LINE_HEIGHT + 2 * MARGIN;
  return `<svg xmlns="http://www.w3.org/2000/svg" width="${WIDTH}" height="${height}" viewBox="0 0 ${WIDTH} ${height}">
<rect width="100%" height="100%" rx="8" fill="#161b22"/>
<g font-family="ui-monospace, Menlo, Consolas, monospace" font-size="13" fill="#e6edf3" xml:space="preserve">
${lines.map(drawLine).filter(Boolean).join('\n')}
</g>
</svg>
`;
}

function transcript() {
  const cwd = mkdtempSync(join(tmpdir(), 'slipway-picture-'));
  try {
    installLibrary(cwd);
    const [, example] = /^```js\n(.*?)^```/ms.exec(readFileSync(join(repository, 'README.md'), 'utf8'));
    writeFiles(cwd, { 'build.mjs': example, 'package.json': '{}' });
    const env = { ...process.env, FORCE_COLOR: '0' };
    return COMMANDS.map((command) => `$ ${command}\n${execSync(command, { cwd, env })}`).join('\n');
  } finally {
    rmSync(cwd, { recursive: true });
  }
}

function drawLine(line, index) {
  const colour = COLOURS.find(([pattern]) => pattern.test(line))?.[1];
  const text = line.replace(/[&<>]/g, (special) => `&#${special.charCodeAt(0)};`);
  const y = MARGIN + (index + 0.75) * LINE_HEIGHT;
  return line && `<text x="${MARGIN}" y="${y}"${colour ? ` fill="${colour}"` : ''}>${text}</text>`;
}

if (process.argv[1] === import.meta.filename) writeFileSync(PICTURE, drawFirstRun());
