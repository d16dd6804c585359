import { existsSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { DirectoryBuildCache, Sync } from 'slipway';
import { JavaCompile } from 'slipway/java';
import { beforeEach, expect, test } from 'vitest';
import { entriesOf, javaClass, output, printing, tasksThat } from '../../support/java.js';
import { failure, javaProject } from '../../support/maven.js';
import { need } from '../../support/programs.js';
import { readFiles, scratch, writeFiles } from '../../support/scratch.js';

beforeEach((context) => need(context, 'javac', 'unzip'));

/** An annotation processor that writes the class `Written`. */
const WRITING_PROCESSOR = {
  'src/main/resources/META-INF/services/javax.annotation.processing.Processor': 'Writer\n',
  'src/main/java/Writer.java': `
    import java.util.Set;
    import javax.annotation.processing.*;
    import javax.lang.model.element.TypeElement;

    @SupportedAnnotationTypes("*")
    public class Writer extends AbstractProcessor {
      public boolean process(Set<? extends TypeElement> types, RoundEnvironment round) {
        try (java.io.Writer out = processingEnv.getFiler().createSourceFile("Written").openWriter()) {
          out.write("class Written {}");
        } catch (java.io.IOException writtenInAnEarlierRound) {}
        return false;
      }
    }`,
};

const classesIn = (dir: string) => Object.keys(readFiles(join(dir, 'build/classes/java/main')));
const start = (dir: string) => output('java', '-cp', join(dir, 'build/libs/app-1.0.jar'), 'demo.Main');

test('a deleted source or resource leaves nothing behind, even the last', async () => {
  const { project, dir } = javaProject({
    ...javaClass('A', 'class Inner {}'),
    ...javaClass('B'),
    'src/main/resources/a.txt': 'a',
    'src/main/java/notes.txt': 'no source',
  });
  const jarAfterDeleting = async (...paths: string[]) => {
    for (const path of paths) rmSync(join(dir, 'src/main', path));
    await project.run(['jar']);
    return entriesOf(join(dir, 'build/libs/app-1.0.jar'))
      .slice(2)
      .filter((path) => !path.endsWith('/'));
  };
  expect(await jarAfterDeleting()).toEqual(['a.txt', 'demo/A$Inner.class', 'demo/A.class', 'demo/B.class']);
  expect(await jarAfterDeleting('java/demo/A.java', 'resources/a.txt')).toEqual(['demo/B.class']);
  expect(await jarAfterDeleting('java/demo/B.java')).toEqual([]);
});

test('errors fail the task with their diagnostics, and warnings reach the result', async () => {
  const { project, dir } = javaProject(javaClass('A', 'int size = "größe";'));
  expect(await failure(project.run(['classes']))).toMatchObject({
    code: 'COMPILATION_FAILED',
    message: expect.stringMatching(
      /^javac failed:\nsrc.main.java.demo.A\.java:4: error: incompatible types.*\nint size = "größe";/,
    ),
  });
  writeFiles(dir, javaClass('A', 'java.util.List raw;'));
  project.tasks.get('compileJava', JavaCompile).args.push('-Xlint:rawtypes');
  expect((await project.run(['classes'])).resultOf(':compileJava')?.warnings.join()).toContain(
    'A.java:4: warning: [rawtypes]',
  );
});

test('the release, the encoding and the options count as inputs', async () => {
  const source = `package demo; public class Main { ${printing('(int) "é".charAt(0)')} }`;
  const { project, java, dir } = javaProject({ 'src/main/java/demo/Main.java': Buffer.from(source, 'latin1') });
  expect((await failure(project.run(['jar']))).message).toContain("Convert it, or set 'encoding'");
  java.encoding = 'ISO-8859-1';
  await project.run(['jar']);
  expect(start(dir)).toBe('233');
  expect(tasksThat('EXECUTED', await project.run(['jar']))).toEqual([]);

  java.release = 11;
  await project.run(['jar']);
  const compiled = () => readFileSync(join(dir, 'build/classes/java/main/demo/Main.class'));
  const classFileVersion = compiled().readUInt16BE(6);
  expect(classFileVersion).toBe(55);
  expect(compiled().includes('LocalVariableTable')).toBe(true);
  project.tasks.get('compileJava', JavaCompile).args.push(() => '-g:none', '-J-Xmx256m');
  await project.run(['jar']);
  expect(compiled().includes('LocalVariableTable')).toBe(false);
});

test('a byte-order mark is named as the cause', async () => {
  const { project } = javaProject({ 'src/main/java/A.java': '\ufeffclass A {}' });
  expect((await failure(project.run(['classes']))).message).toContain('starts with a byte-order mark');
});

test('another checkout gets classes, documentation and the same jar from the cache', async () => {
  const buildCache = new DirectoryBuildCache(scratch());
  const files = { ...javaClass('Main', printing('"hello"')), 'src/main/resources/a.txt': 'a' };
  const [first, second] = [javaProject(files), javaProject(files)];
  await first.project.run(['jar', 'javadoc'], { buildCache });
  expect(tasksThat('FROM-CACHE', await second.project.run(['jar', 'javadoc'], { buildCache }))).toEqual([
    ':compileJava',
    ':jar',
    ':javadoc',
  ]);
  expect(start(second.dir)).toBe('hello');
  await second.project.run(['jar'], { rerun: true });
  expect(readFileSync(join(second.dir, 'build/libs/app-1.0.jar'))).toEqual(
    readFileSync(join(first.dir, 'build/libs/app-1.0.jar')),
  );
});

test('sources come from further folders and tasks, in numbers that need an argument file', async () => {
  const folder = `more "sources" #1/${'long/'.repeat(10)}`;
  const names = Array.from({ length: 400 }, (_, index) => `C${index}`);
  const many = Object.fromEntries(names.map((name) => [`${folder}${name}.java`, `class ${name} {}`]));
  const { project, java, dir } = javaProject({ ...many, ...javaClass('Main', printing('Version.TEXT')) });
  const generate = project.tasks.register('generate', Sync, (sync) =>
    sync
      .into('build/version')
      .addFile('demo/Version.java', 'package demo; class Version { static String TEXT = "v1"; }'),
  );
  java.sourceSets.main.javaDirs.push('more "sources" #1', generate);
  await project.run(['jar']);
  expect(start(dir)).toBe('v1');
  expect(classesIn(dir)).toHaveLength(402);
  expect(existsSync(join(dir, 'build/tmp/compileJava/arguments.txt'))).toBe(true);
});

test('an annotation processor runs from its own path only, and what it wrote goes with it', async () => {
  const { project, java, dir } = javaProject(javaClass('Main'));
  const processor = javaProject(WRITING_PROCESSOR, { name: 'processor', parent: project });
  java.dependencies.compileOnly(processor.project);
  await project.run([':classes']);
  expect(classesIn(dir)).toEqual(['demo/Main.class']);
  java.dependencies.annotationProcessor(processor.project);
  await project.run([':classes']);
  expect(classesIn(dir)).toEqual(['Written.class', 'demo/Main.class']);
  expect(readFiles(join(dir, 'build/generated'))).toEqual({
    'sources/annotationProcessor/java/main/Written.java': 'class Written {}',
  });
});

test('a missing jar is named', async () => {
  const { project, java } = javaProject(javaClass('A'));
  java.dependencies.implementation(project.files('libs/a.jar'));
  expect((await failure(project.run(['classes']))).message).toContain("'libs/a.jar', which does not exist");
});

test.for([
  [{ javaHome: 'nowhere' }, 'which holds no bin/javac'],
  [{ release: 1.8 }, 'such as 8 or 17, but is 1.8'],
] as const)('the setting %j is named as the cause', async ([settings, message]) => {
  const { project, java } = javaProject(javaClass('A'));
  Object.assign(java, settings);
  expect((await failure(project.run(['classes']))).message).toContain(message);
});
