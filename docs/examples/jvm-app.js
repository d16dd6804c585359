// Compiles the class in jvm-app/, installs and archives it, and starts it through its generated script. It needs a JDK.
import { join } from 'node:path';
import { appHome, applicationPlugin, arg, consoleReporter, env, Exec, Project, Zip } from 'slipway';

const project = new Project({ name: 'greeter', version: '1.0', dir: join(import.meta.dirname, 'jvm-app') });

// One class needs no more than javac and a zip. For a real project, javaPlugin does this.
const compile = project.tasks.register('compile', Exec, (javac) => {
  javac.executable = process.env.JAVA_HOME ? join(process.env.JAVA_HOME, 'bin', 'javac') : 'javac';
  javac.args = ['-d', 'build/classes', 'src/com/example/Main.java'];
  javac.inputs.dir('src/com');
  javac.outputs.dir('build/classes');
});
const jar = project.tasks.register('jar', Zip, (zip) => {
  zip.from(compile);
  zip.archiveFile = 'build/libs/greeter.jar';
});

const app = project.apply(applicationPlugin);
app.mainClass = 'com.example.Main';
app.defaultJvmOpts = [
  '-Xmx64m',
  '-Dmotto="$5 & 100% intact"',
  arg`-Dhome=${appHome}`,
  arg`-Dport=${env('PORT', '8080')}`,
];
app.classpath.from(jar);
app.classpath.additionalClasspath.from('conf', (spec) => spec.into('configuration'));

project.tasks.register('start', Exec, (start) => {
  start.dependsOn('installDist');
  start.executable = 'build/install/greeter/bin/greeter';
  start.args = ['Java', 'the rest'];
});

await project.run(['distZip', 'distTar', 'start'], { onEvent: consoleReporter() });
console.log(`The greeter and its archives are in ${project.buildDir}`);
