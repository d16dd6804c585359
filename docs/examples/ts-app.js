// Builds, lints, serves, watches and ships the TypeScript program in ts-app/, with tsc, ESLint and esbuild.
//
//   node docs/examples/ts-app.js         checks the program and packs it
//   node docs/examples/ts-app.js serve   serves it until Ctrl-C
//   node docs/examples/ts-app.js watch   the same, and builds and restarts it after each edit
import { join } from 'node:path';
import { BuildError, consoleReporter, Exec, nodeApplicationPlugin, Project, Service } from 'slipway';

const PORT = process.env.PORT ?? '8080';
const project = new Project({ name: 'greeter', version: '1.0', dir: join(import.meta.dirname, 'ts-app') });

function tool(name, [executable, ...args], configure) {
  return project.tasks.register(name, Exec, (exec) => {
    exec.executable = executable;
    exec.args = args;
    exec.preferLocal = true;
    configure(exec);
  });
}

const compile = tool('compile', ['tsc'], (tsc) => {
  tsc.inputs.files('src', 'tsconfig.json');
  tsc.outputs.dir('build/lib').cleanBeforeRun();
});

const lint = tool('lint', ['eslint', 'src'], (eslint) => {
  eslint.inputs.files('src', 'eslint.config.js');
  eslint.outputs.none();
});

const bundleOptions = ['--bundle', '--platform=node', '--format=esm', '--log-level=warning'];
const bundle = tool('bundle', ['esbuild', 'build/lib/server.js', ...bundleOptions], (esbuild) => {
  esbuild.args.push('--outfile=build/server.mjs');
  esbuild.inputs.files(compile);
  esbuild.outputs.file('build/server.mjs');
});

const serve = project.tasks.register('serve', Service, (server) => {
  server.executable = process.execPath;
  server.args = ['build/server.mjs'];
  server.environment = { PORT };
  server.inputs.files(bundle);
  server.readyWhen = /^Listening/;
});

const smoke = project.tasks.register('smoke', (task) => {
  task.dependsOn(serve).doLast(async ({ logger, signal }) => {
    const response = await fetch(`http://127.0.0.1:${PORT}/?name=smoke`, { signal });
    if (!response.ok) throw new Error(`The server answered with ${response.status}.`);
    logger.quiet(await response.text());
  });
});

const app = project.apply(nodeApplicationPlugin);
app.entryFile = bundle;
app.verifyWith(['--help']);
project.tasks.named('check').configure((check) => check.dependsOn(lint, smoke));

const stop = new AbortController();
process.once('SIGINT', () => stop.abort());
const options = { concurrency: 2, signal: stop.signal, onEvent: consoleReporter({ output: 'prefixed' }) };

const [command = 'build'] = process.argv.slice(2);
if (command === 'watch') {
  for await (const result of project.watch(['serve', 'lint'], { ...options, continueOnFailure: true })) {
    console.log(result.success ? 'Waiting for changes.' : 'Waiting for a fix.');
  }
} else {
  await project.run([command], { ...options, abortOnFailure: true }).catch((error) => {
    // The reporter has shown it.
    if (!(error instanceof BuildError)) throw error;
    process.exitCode = error.result.cancelled ? 130 : 1;
  });
}
