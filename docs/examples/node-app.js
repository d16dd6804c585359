// Installs and archives the program in node-app/ with its production dependencies,
// and starts it through its generated script.
import { join } from 'node:path';
import { consoleReporter, Exec, nodeApplicationPlugin, Project } from 'slipway';

const project = new Project({ name: 'sizes', version: '1.0', dir: join(import.meta.dirname, 'node-app') });

const app = project.apply(nodeApplicationPlugin);
app.entryFile = 'src/cli.js';
app.files.from('src');
app.defaultNodeOpts = ['--enable-source-maps'];

project.tasks.register('start', Exec, (start) => {
  start.dependsOn('installDist');
  start.executable = 'build/install/sizes/bin/sizes';
  start.args = ['package.json', 'src/cli.js'];
});

await project.run(['distZip', 'distTar', 'start'], { onEvent: consoleReporter() });
console.log(`The program and its archives are in ${project.buildDir}`);
