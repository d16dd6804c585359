import { Copy, Delete, Sync } from 'slipway';
import { describe, expect, test } from 'vitest';
import { failureOf, memoryProject, runTask } from '../support/file-tasks.js';

const filesNamed = (names) => Object.fromEntries(names.map((name) => [name, name]));

async function select(names, patterns) {
  const { project } = await memoryProject(filesNamed(names.map((name) => `s/${name}`)));
  const warnings = [];
  const context = { dir: project.dir, adapters: project.adapters, logger: { warn: (text) => warnings.push(text) } };
  const paths = await project.files('s').matching(patterns).paths(context);
  return { names: paths.map((path) => path.slice('/project/s/'.length)), warnings };
}

const TREE = ['a.js', 'a.test.js', 'b.ts', 'dist/c.js', 'dist/keep.js'];

test.for([
  [{ include: ['**/*.{js,ts}'] }, TREE],
  [{ include: ['{dist/c,a{,.test}}.js'] }, ['a.js', 'a.test.js', 'dist/c.js']],
  [{ include: ['{a..b}.*'], exclude: ['*.{test,spec}.js'] }, ['a.js', 'b.ts']],
  [{ include: ['*.js', '!*.test.js'] }, ['a.js']],
  [{ include: ['!*.test.js', '*.js'] }, ['a.js']],
  [{ include: ['!dist', '!*.{ts,test.js}'] }, ['a.js']],
  [{ include: ['*.js', '!a.js', '**/a*.js'] }, ['a.test.js']],
  [{ include: ['**/*.js', '!dist/**', 'dist/keep.js'] }, ['a.js', 'a.test.js', 'dist/keep.js']],
  [{ exclude: ['*.js', '!a.js'] }, ['a.js', 'b.ts', 'dist/c.js', 'dist/keep.js']],
  [{ exclude: ['dist', 'a*', '!dist/keep.js'] }, ['b.ts', 'dist/keep.js']],
  [{ include: ['*/**'] }, ['dist/c.js', 'dist/keep.js']],
  [{ include: ['/dist/', './b.ts'] }, ['b.ts', 'dist/c.js', 'dist/keep.js']],
])('%j', async ([patterns, names]) => {
  expect(await select(TREE, patterns)).toEqual({ names, warnings: [] });
});

test.for(['{a,b}.js', '!draft.md', '[id].tsx', '(shop)/page.tsx'])('the name %s matches itself', async (name) => {
  expect(await select([name, 'other'], { include: ['none', name] })).toEqual({ names: [name], warnings: [] });
  expect(await select([name, 'other'], { exclude: [name] })).toEqual({ names: ['other'], warnings: [] });
});

test('? is any one character', async () => {
  const single = ['\n.svg', 'e\u0301.svg', '\u{1F600}.svg'];
  expect((await select([...single, 'ab.svg'], { include: ['?.svg'] })).names).toEqual(single);
});

test.for([
  ['*.[jt]s', 'Square brackets stand for themselves'],
  ['*.@(js|ts)', 'Parentheses stand for themselves'],
  ['/project/s/*.js', 'relative to the folder that is searched'],
  ['../s/*.js', 'cannot climb'],
])('%s matches nothing, and a warning says why', async ([pattern, why]) => {
  for (const patterns of [{ include: ['**', pattern] }, { exclude: [pattern] }]) {
    expect(await select(TREE, patterns)).toEqual({ names: TREE, warnings: [expect.stringContaining(why)] });
  }
});

test('so does a negation with nothing to take back from', async () => {
  expect((await select(TREE, { exclude: ['!*.js'] })).warnings).toEqual([expect.stringContaining('only takes back')]);
});

test('a pattern need match in only one of the sources', async () => {
  const { project } = await memoryProject(filesNamed(['a/[id].tsx', 'b/x.tsx']));
  const copy = project.tasks.create('copy', Copy).from('b', 'a').include('[id].tsx').into('build/out');
  expect((await runTask(project, copy)).warnings).toEqual([]);
});

test('a search enters no folder in which its pattern cannot match', async () => {
  const asked = [];
  const note = ({ path }) => asked.push(path) < 0;
  await select(['p/src/a.ts', 'p/node_modules/q/src/b.ts'], { include: ['*/src/**/*.ts'], exclude: [note] });
  expect(asked).toEqual(['p', 'p/node_modules', 'p/src', 'p/src/a.ts']);
});

test('a folder that vanishes during a search is left out', async () => {
  const { project, fs } = await memoryProject(filesNamed(['s/a', 's/gone/b']));
  fs.injectErrors((operation, path) => (operation === 'readdir' && path.endsWith('gone') ? 'ENOENT' : undefined));
  expect(await project.files('s').matching().paths(project)).toEqual(['/project/s/a']);
});

test('preserve and filesMatching take braces and negations too', async () => {
  const { project, fs } = await memoryProject(filesNamed(['s/a.txt', 's/b.md', 'live/x.db', 'live/old.log']));
  const sync = project.tasks.create('sync', Sync).from('s').into('live').preserve('*.{db,log}', '!old.*');
  sync.filesMatching(['*.{txt,md}', '!b.*'], (file) => file.filter(() => 'changed'));
  await runTask(project, sync);

  expect((await fs.readdir('/project/live')).map(({ name }) => name).sort()).toEqual(['a.txt', 'b.md', 'x.db']);
  expect([await fs.readText('/project/live/a.txt'), await fs.readText('/project/live/b.md')]).toEqual([
    'changed',
    's/b.md',
  ]);
});

describe('a plain path that looks like a pattern', () => {
  const USES = {
    input: (project, path) => project.tasks.create('work', (task) => task.doLast(() => undefined).inputs.files(path)),
    output: (project, path) => project.tasks.create('work', (task) => task.doLast(() => undefined).outputs.file(path)),
    source: (project, path) => project.tasks.create('work', Copy).from(path).into('build/out'),
    target: (project, path) => project.tasks.create('work', Delete).delete('lib', path),
  };
  const cases = Object.keys(USES).flatMap((role) => ['lib/a.{js,ts}', '!lib/a.js'].map((path) => [role, path]));

  test.for(cases)('is refused as %s: %s', async ([role, path]) => {
    const { project, fs } = await memoryProject({ 'lib/a.js': 'a' });
    expect(await failureOf(project, USES[role](project, path))).toContain('looks like a pattern');
    expect(await fs.readText('/project/lib/a.js')).toBe('a');
  });

  test.for(cases)('is taken as %s if it exists: %s', async ([role, path]) => {
    const { project } = await memoryProject({ [path]: 'a' });
    expect((await runTask(project, USES[role](project, path))).outcome).toBe('EXECUTED');
  });
});

test.for([[['!keep']], [['{*,a}']], [['**', '!keep']]])(
  'Delete does not empty the project by %j',
  async ([include]) => {
    const { project } = await memoryProject({ keep: '', other: '' });
    const task = project.tasks.create('tidy', Delete).delete(project.files('.').matching({ include }));
    expect(await failureOf(project, task)).toMatch(/^UNSAFE_DESTINATION/);
  },
);

test('expand takes names with marks, however they are composed', async () => {
  const { project, fs } = await memoryProject({ 's/a': '${नाम} ${cafe\u0301}' });
  await runTask(project, project.tasks.create('copy', Copy).from('s').into('out').expand({ नाम: 1, 'caf\u00E9': 2 }));
  expect(await fs.readText('/project/out/a')).toBe('1 2');
});
