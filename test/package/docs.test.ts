// The docs are true: their examples run, their links lead somewhere, and their list of errors is whole.
import { spawnSync } from 'node:child_process';
import { cpSync, existsSync, readdirSync, readFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { installLibrary, linkPackage, repository } from '../support/consumer.js';
import { drawFirstRun, PICTURE } from '../support/first-run-picture.js';
import { DEBIAN_REPOSITORY } from '../support/maven.js';
import { pages, readPage } from '../support/pages.js';
import { need } from '../support/programs.js';
import { scratch } from '../support/scratch.js';
import { follow, sectionsOf } from '../support/walkthroughs.js';

const EXAMPLES: Record<string, { args?: string[]; needs?: string[]; prints: RegExp }> = {
  'embedded-graph.js': { prints: /\[4\/4\] :stopServer EXECUTED/ },
  'java-shop.js': {
    needs: ['javac', `${DEBIAN_REPOSITORY}/com/google/guava/guava`, `${DEBIAN_REPOSITORY}/junit/junit`],
    prints: /> Task :till:demo\n.*apple/,
  },
  'jvm-app.js': { needs: ['javac'], prints: /"\$5 & 100% intact"/ },
  'node-app.js': { prints: /> Task :start\n.*package\.json/ },
  'release.js': { args: ['1.2.0'], prints: /^[0-9a-f]{64} {2}sizes-1\.2\.0\.tgz$/m },
  'start.js': { prints: /BUILD SUCCESSFUL[^]*JVM application/ },
};

function runExample(name: string, args: string[] = [], env = process.env) {
  const dir = scratch({ 'package.json': '{ "type": "module" }' });
  installLibrary(dir);
  linkPackage(dir, 'p-limit');
  cpSync(join(repository, 'docs/examples'), join(dir, 'examples'), {
    recursive: true,
    filter: (path) => !['build', '.slipway'].includes(basename(path)),
  });
  return spawnSync(process.execPath, [`examples/${name}`, ...args], { cwd: dir, encoding: 'utf8', env });
}

/** The TypeScript example has a test file of its own. */
const isScript = (name: string) => name.endsWith('.js') && name !== 'ts-app.js';
const scripts = readdirSync(join(repository, 'docs/examples')).filter(isScript);

test.for(scripts)('the example %s runs', (name, context) => {
  const { args, needs = [], prints } = EXAMPLES[name]!;
  need(context, ...needs);
  expect(runExample(name, args)).toMatchObject({ status: 0, stdout: expect.stringMatching(prints) });
});

test('without a JDK, npm start does real work and says what it left out', () => {
  expect(runExample('start.js', [], { ...process.env, JAVA_HOME: scratch() })).toMatchObject({
    status: 0,
    stdout: expect.stringMatching(/BUILD SUCCESSFUL[^]*was left out/),
  });
});

/** The README and the recipes install packages, so `npm run test:package` follows those. */
const WITHOUT_OPENING_EXAMPLE = /README|CHANGELOG|recipes|architecture|benchmarks/;

test.for(pages.filter((page) => !WITHOUT_OPENING_EXAMPLE.test(page)))(
  '%s opens with an example that works in an empty folder',
  (page, context) => {
    const [{ text }] = sectionsOf(readPage(page));
    need(context, 'sh', ...(text.includes('```java') ? ['javac'] : []), ...(text.includes('npm ') ? ['npm'] : []));
    const dir = scratch({ 'package.json': '{}' });
    installLibrary(dir);
    expect(follow(text, dir)).not.toBe('');
  },
);

test("the README's picture shows what its example prints; if not, run 'npm run picture'", (context) => {
  need(context, 'sh');
  const withoutTimes = (picture: string) => picture.replace(/ in [\d.]+ m?s/g, '');
  expect(withoutTimes(readFileSync(PICTURE, 'utf8'))).toBe(withoutTimes(drawFirstRun()));
});

/** The anchors that a page's headings get. */
function anchorsOf(page: string) {
  const headings = Array.from(readPage(page).matchAll(/^#+ (.+)/gm), (match) => match[1]!.toLowerCase());
  return headings.map((heading) => heading.replace(/[^\w -]/g, '').replaceAll(' ', '-'));
}

function localLinksIn(page: string) {
  const links = readPage(page).matchAll(/\]\((?!https:)([^)#]*)#?([^)]*)\)/g);
  return Array.from(links, ([, path, anchor]) => ({ page, target: path ? join(dirname(page), path) : page, anchor }));
}

test('every link within the docs leads somewhere', () => {
  const broken = pages.flatMap(localLinksIn).filter(({ target, anchor }) => {
    if (!existsSync(join(repository, target))) return true;
    return anchor !== '' && !anchorsOf(target).includes(anchor!);
  });
  expect(broken).toEqual([]);
});

/** The distinct error codes within the parts of `text` that match `place`, sorted. */
function errorCodesIn(text: string, place: RegExp) {
  const codes = (text.match(place) ?? []).flatMap((part) => part.match(/[A-Z]+(_[A-Z]+)+/g) ?? []);
  return [...new Set(codes)].sort();
}

test('docs/errors.md lists exactly the codes that the source raises', () => {
  const src = join(repository, 'src');
  const modules = readdirSync(src, { recursive: true, encoding: 'utf8' }).filter((path) => path.endsWith('.ts'));
  const source = modules.map((path) => readFileSync(join(src, path), 'utf8')).join('\n');
  const firstArgumentOrCode = /\b(SlipwayError|super|failure)\([^,)]*'|\bcode = [^;]*'/g;
  const firstColumn = /^\| `[^|]+/gm;

  expect(errorCodesIn(readPage('docs/errors.md'), firstColumn)).toEqual(errorCodesIn(source, firstArgumentOrCode));
});
