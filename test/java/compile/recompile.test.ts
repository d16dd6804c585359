import { readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { DirectoryBuildCache } from 'slipway';
import { JavaCompile } from 'slipway/java';
import { beforeEach, expect, test } from 'vitest';
import { apiOf } from '../../../src/java/classes/class-api.js';
import { readClassFile } from '../../../src/java/classes/class-file.js';
import { javaClass, output, printing } from '../../support/java.js';
import { failure, javaProject } from '../../support/maven.js';
import { need } from '../../support/programs.js';
import { readFiles, scratch, writeFiles } from '../../support/scratch.js';

beforeEach((context) => need(context, 'javac'));

const answering = (body: string) => javaClass('Answer', `public static int get() { ${body} }`);

/** Runs `classes`, and gives what compileJava says of its work. */
async function compile(project) {
  const said = [];
  const onEvent = (event) =>
    event.level === 'info' && event.task === project.tasks.get('compileJava') && said.push(event.message);
  await project.run([':classes'], { onEvent });
  return said.join();
}

test('an edit to a body compiles one source, also after a typo, and drops classes that have gone', async () => {
  const { project, dir } = javaProject({
    ...answering('return new Object() { int value = 1; }.value;'),
    ...javaClass('Main', printing('Answer.get()')),
  });
  const classes = join(dir, 'build/classes/java/main');
  await compile(project);
  const stampOfMain = () => statSync(join(classes, 'demo/Main.class')).ctimeMs;
  const before = stampOfMain();

  writeFiles(dir, answering('return typo;'));
  expect((await failure(compile(project))).message).toContain('cannot find symbol');
  writeFiles(dir, answering('return 2;'));
  expect(await compile(project)).toBe('Compiled 1 of 2 sources.');
  expect(output('java', '-cp', classes, 'demo.Main')).toBe('2');
  expect(readdirSync(join(classes, 'demo'))).toEqual(['Answer.class', 'Main.class']);
  expect(stampOfMain()).toBe(before);
});

test.for([
  ['an anonymous class', 'Object make() { return new Base(1) {}; }'],
  [
    'a bridge method',
    'class Both extends Base implements java.util.function.Consumer<String> { Both() { super(1); } }',
  ],
])("%s gets the names of its supertype's parameters, as in a clean build", async ([, member]) => {
  const sources = (answer: number) => ({
    ...javaClass('Base', 'Base(int count) {} public void accept(String text) {}'),
    ...javaClass('User', `${member} int answer() { return ${answer}; }`),
  });
  const [edited, clean] = [javaProject(sources(1)), javaProject(sources(2))];
  await compile(edited.project);
  writeFiles(edited.dir, sources(2));

  expect(await compile(edited.project)).toBe('Compiled 1 of 2 sources.');
  await compile(clean.project);
  expect(readFiles(join(edited.dir, 'build/classes'))).toEqual(readFiles(join(clean.dir, 'build/classes')));
});

test('an error that only outdated classes cause is none', async () => {
  const sources = (first: number) => ({
    ...javaClass('A', `static final int X = ${first}; void f(int n) { switch (n) { case X: case B.Y: } }`),
    ...javaClass('B', 'static final int Y = A.X + 1;'),
  });
  const { project, dir } = javaProject(sources(1));
  await compile(project);
  writeFiles(dir, sources(2));
  expect(await compile(project)).toContain('the changed sources do not compile against the old classes');
});

test.for([
  ['an unknown option', (task) => task.args.push('-h', 'build/headers'), "the option '-h'"],
  ['a further action', (task) => task.doLast(() => undefined), 'further actions'],
  ['no names of sources in the classes', (task) => task.args.push('-g:none'), 'cannot be told'],
])('with %s, all sources are compiled', async ([, configure, reason]) => {
  const { project, dir } = javaProject(answering('return 1;'));
  configure(project.tasks.get('compileJava', JavaCompile));
  await compile(project);
  writeFiles(dir, answering('return 2;'));
  expect(await compile(project)).toContain(reason);
});

test('the users of a project are compiled again only if it offers something else, in any checkout', async () => {
  const buildCache = new DirectoryBuildCache(scratch());
  function checkout(library) {
    const { project, java } = javaProject({
      ...javaClass('Main', printing('Answer.get()')),
      ...javaClass('Check', 'Main main;', { set: 'test' }),
    });
    const lib = javaProject({}, { name: 'lib', parent: project, dir: 'lib' });
    java.dependencies.implementation(lib.project);
    return async (files = library, edited = {}) => {
      writeFiles(lib.dir, files);
      writeFiles(project.dir, edited);
      const result = await project.run([':testClasses'], { buildCache });
      return [result.outcomeOf(':compileJava'), result.outcomeOf(':compileTestJava')];
    };
  }
  const build = checkout(answering('return 1;'));
  await build();

  expect(await build(answering('return new Object() { int value = 2; }.value;'))).toEqual(['UP-TO-DATE', 'UP-TO-DATE']);
  expect(await build({}, javaClass('Main', printing('new Object() {}')))).toEqual(['EXECUTED', 'UP-TO-DATE']);
  expect(await build(javaClass('Answer', 'public static long get() { return 1; }'))).toEqual(['EXECUTED', 'EXECUTED']);
  expect(await checkout(answering('return 3;'))()).toEqual(['FROM-CACHE', 'FROM-CACHE']);
});

test('what a class offers is its signatures, constants and annotations', () => {
  const PAIRS = {
    same: [
      ['int f() { return 1; }', 'int f() { java.util.function.IntSupplier s = () -> "x".length(); return 2; }'],
      [
        '@Deprecated(since = "1") void f() {}',
        'private int n = 70000; @Deprecated(since = "1") void f() {} private void g() {}',
      ],
      ['void f(int a) {}', 'void f(int b) { assert b > 0; }'],
      ['record R(@Use int a) { int f() { return 1; } }', 'record R(@Use int a) { int f() { return "ab".length(); } }'],
    ],
    other: [
      ['static final String S = "\\uD83D\\uDE00";', 'static final String S = "\\uD83D\\uDE01";'],
      ['static final long N = 1;', 'static final long N = 2;'],
      ['void f() {}', 'void f() throws Exception {}'],
      ['void f(int[] a) {}', 'void f(int... a) {}'],
      ['java.util.List<String> f;', 'java.util.List<Integer> f;'],
      ['java.util.List<@Use String> f;', 'java.util.@Use List<String> f;'],
      ['@Deprecated(since = "1") void f() {}', '@Deprecated(since = "2") void f() {}'],
      ['void f(@Deprecated int a, int b) {}', 'void f(int a, @Deprecated int b) {}'],
      ['void f() {}', '/** @deprecated */ void f() {}'],
      ['class In {}', 'private class In {}'],
      ['@interface A { int v() default 1; }', '@interface A { int v() default 2; }'],
      ['class In extends Thread {}', 'class In extends Thread { private int MAX_PRIORITY; }'],
    ],
  };
  const USE = '@java.lang.annotation.Target(java.lang.annotation.ElementType.TYPE_USE) @interface Use {}';
  const pairs = [...PAIRS.same, ...PAIRS.other];
  const [left, right] = [0, 1].map((side) => {
    const dir = scratch({
      'All.java': USE + pairs.map((pair, index) => `class C${index}x { ${pair[side]} }`).join('\n'),
    });
    output('javac', '-g', join(dir, 'All.java'));
    const classesOf = (index) => readdirSync(dir).filter((name) => name.startsWith(`C${index}x`));
    return pairs.map((_, index) => classesOf(index).map((name) => apiOf(readClassFile(readFileSync(join(dir, name))))));
  });
  expect(pairs.filter((_, index) => left[index].join() === right[index].join())).toEqual(PAIRS.same);
});
