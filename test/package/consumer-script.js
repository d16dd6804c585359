// A consumer that reaches every entry point and every dependency, and prints what it built.
export const CONSUMER_FILES = {
  'repo/demo/util/1.0/util-1.0.pom': '<project><modelVersion>4.0.0</modelVersion></project>',
  'repo/demo/util/1.0/util-1.0.jar': 'util',
  'conf/app.properties': 'a=1',
  'conf/notes.txt': 'not shipped',
};

export const EXPECTED_OUTPUT = `demo-1.0.tar demo-1.0.zip
bin bin/demo bin/demo.bat conf conf/app.properties lib lib/demo-1.0.jar lib/util-1.0.jar
UP-TO-DATE false
`;

/** The script, which loads the library with `import` or with `require`. */
export function consumerScript(style) {
  const load = (names, from) =>
    style === 'import' ? `import { ${names} } from '${from}';` : `const { ${names} } = require('${from}');`;
  return `
${load('readdirSync', 'node:fs')}
${load('applicationPlugin, Project, Task, TaskGraph', 'slipway')}
${load('javaPlugin', 'slipway/java')}
${load('memoryAdapters', 'slipway/testing')}

async function main() {
  const note = new Task('note').doLast(({ fs }) => fs.writeFile('note.txt', ''));
  await new TaskGraph([note]).execute({ adapters: memoryAdapters() });

  const project = new Project({ name: 'demo', version: '1.0' });
  const java = project.apply(javaPlugin);
  java.repositories.maven('repo');
  java.dependencies.runtimeOnly('demo:util:1.0');
  const app = project.apply(applicationPlugin);
  app.mainClass = 'demo.Main';
  app.classpath.additionalClasspath.from('conf', (spec) => spec.include('*.properties').into('conf'));
  await project.run(['installDist', 'distZip', 'distTar']);

  for (const dir of ['build/distributions', 'build/install/demo']) {
    const paths = readdirSync(dir, { recursive: true }).sort();
    console.log(paths.join(' ').replaceAll('\\\\', '/'));
  }
  const again = await project.run(['distZip']);
  console.log(again.outcomeOf('distZip'), 'require' in globalThis);
}
main();
`;
}
