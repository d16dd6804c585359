// Follows a part of the docs as a reader would. A block is a file if the text before it ends in "`name`:". Other `sh`
// blocks are run, and the lines of other `text` blocks must then be in their output, in order.
import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { writeFiles } from './consumer.js';

const BLOCK = /(?:`(?<file>[^`\n]+)`:\n\n)?^```(?<language>\w+)\n(?<text>.*?)^```/gms;

/** What stands before the first heading within a page, and then each part under such a heading. */
export function sectionsOf(page) {
  return page.split(/^(?=## )/m).map((text) => ({ title: /^#+ (.*)/.exec(text)[1], text }));
}

/** Gives all that the commands have printed. It throws if one fails, or if the docs show other output. */
export function follow(text, cwd) {
  let printed = '';
  let latest = '';
  for (const { groups: block } of text.matchAll(BLOCK)) {
    if (block.file) {
      writeFiles(cwd, { [block.file]: block.text });
    } else if (block.language === 'sh') {
      latest = run(block.text, cwd);
      printed += latest;
    } else if (block.language === 'text') {
      checkShown(block.text, latest);
    }
  }
  assert.notEqual(printed, '', 'Nothing was run, or nothing was printed.');
  return printed;
}

function run(commands, cwd) {
  // A test runner that is started here must not take itself for a part of this one.
  const inherited = Object.entries(process.env).filter(([name]) => !/^(VITEST|NODE_TEST|FORCE_COLOR|npm_)/.test(name));
  const env = { ...Object.fromEntries(inherited), NO_COLOR: '1' };
  const { status, stdout } = spawnSync('sh', ['-ec', `exec 2>&1\n${commands}`], { cwd, env, encoding: 'utf8' });
  assert.equal(status, 0, `${commands}failed:\n${stdout}`);
  return stdout;
}

function checkShown(shown, output) {
  let rest = output;
  for (const line of shown.trim().split('\n')) {
    assert.ok(rest.includes(line), `The docs show '${line}', but the output is:\n${output}`);
    rest = rest.slice(rest.indexOf(line) + line.length);
  }
}
