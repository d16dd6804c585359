// The real libraries read what the fat jar has joined.
import { applicationPlugin } from 'slipway';
import { Jar } from 'slipway/java';
import { expect, test } from 'vitest';
import { javaClass, output, printing, textIn } from '../../support/java.js';
import { javaProject, type Files } from '../../support/maven.js';
import { need } from '../../support/programs.js';

const debianJars = (...names: string[]) => names.map((name) => `/usr/share/java/${name}.jar`);

/** A fat jar of a main class, some libraries of the given files, and some jars. */
async function fatJarOf(main: Files, libraries: Files[], jars: string[] = []) {
  const { project, java } = javaProject(main);
  for (const [index, files] of libraries.entries()) {
    const jar = project.tasks.create(`library${index}`, Jar);
    jar.archiveClassifier = `library${index}`;
    for (const [path, content] of Object.entries(files)) jar.addFile(path, content);
    java.dependencies.runtimeOnly(jar);
  }
  java.dependencies.implementation(project.files(jars));
  project.apply(applicationPlugin).mainClass = 'demo.Main';
  const fat = java.withFatJar().get();
  const { warnings } = (await project.run([fat])).resultOf(fat);
  return { file: fat.archiveFile, warnings, start: () => output('java', '-jar', fat.archiveFile) };
}

test("Log4j finds its own plugins, and an add-on's that comes first", async (context) => {
  const jars = debianJars('log4j-web', 'log4j-core', 'log4j-api');
  need(context, 'javac', ...jars);
  const main = `
    public static void main(String[] args) {
      var plugins = new org.apache.logging.log4j.core.config.plugins.util.PluginManager("Lookup");
      plugins.collectPlugins();
      System.out.print(plugins.getPlugins().keySet().containsAll(java.util.List.of("web", "env")));
    }`;
  const servlets = {
    'src/main/java/javax/servlet/ServletContext.java': 'package javax.servlet; public class ServletContext {}',
  };
  const { start } = await fatJarOf({ ...javaClass('Main', main), ...servlets }, [], jars);
  expect(start()).toMatch(/true$/);
});

test('in reference.conf the earlier jar wins, as on a classpath', async (context) => {
  const jars = debianJars('typesafe-config');
  need(context, 'javac', ...jars);
  const config = 'com.typesafe.config.ConfigFactory.defaultReference().getConfig("app")';
  const { start } = await fatJarOf(
    javaClass('Main', printing(`new java.util.TreeMap<>(${config}.root().unwrapped())`)),
    [
      { 'reference.conf': '\uFEFF# First.\r\n{ app { a = first, c = ${app.b} } } // End.' },
      { 'reference.conf': 'app.a = second\napp.b = 2 # no line end' },
    ],
    jars,
  );
  expect(start()).toBe('{a=first, b=2, c=2}');
});

test("Spring finds every jar's factories, and the rest of its files are joined", async (context) => {
  const jars = debianJars('spring3-core', 'commons-logging');
  need(context, 'javac', 'unzip', ...jars);
  const names = 'org.springframework.core.io.support.SpringFactoriesLoader.loadFactoryNames(Runnable.class, null)';
  const { start, file } = await fatJarOf(
    javaClass('Main', printing(names)),
    [
      {
        'META-INF/spring.factories': '# Ends in \\\r\njava.lang.Runnable=\\\r\n  a.A,\\\r\n  a.B\r\n',
        'META-INF/spring.handlers': 'http\\://a=a.Handler',
        'META-INF/spring/a.Auto.imports': 'a.A\n# No.\n',
      },
      {
        'META-INF/spring.factories': 'other=x\njava.lang.Runnable : b.C',
        'META-INF/spring.handlers': 'http\\://b=b.Handler\n',
        'META-INF/spring/a.Auto.imports': 'b.B',
      },
    ],
    jars,
  );
  expect(start()).toBe('[a.A, a.B, b.C]');
  expect(textIn(file, 'META-INF/spring.handlers')).toBe('http\\://a=a.Handler\n\nhttp\\://b=b.Handler\n');
  expect(textIn(file, 'META-INF/spring/a.Auto.imports')).toBe('a.A\nb.B\n');
});

test('every path of which a differing copy is dropped is named once, a damaged plugin cache too', async () => {
  const paths = [...'abcdefgh'].concat('META-INF/org/apache/logging/log4j/core/config/plugins/Log4j2Plugins.dat');
  const libraries = ['one', 'two', 'three'].map((text) => Object.fromEntries(paths.map((path) => [path, text])));
  const { warnings } = await fatJarOf({}, libraries);
  const named = Array.from(
    warnings.join().matchAll(/^ {2}'(.*)' of .*library1\.jar and of 1 more\.$/gm),
    ([, path]) => path,
  );
  expect(named.sort()).toEqual(paths.sort());
});
