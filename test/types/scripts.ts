// Compiled, never run: what must be accepted is plain code, and what must not is marked.
import {
  appHome,
  applicationPlugin,
  arg,
  CreateStartScripts,
  env,
  EscapeHandler,
  nodeApplicationPlugin,
  ScriptGenerator,
  UnixNodeStartScriptGenerator,
  UnixStartScriptGenerator,
} from 'slipway';
import type {
  EscapeHandlerAware,
  JavaAppStartScriptGenerationDetails,
  NodeAppStartScriptGenerationDetails,
  Project,
  ScriptGenerationDetails,
  Writer,
} from 'slipway';

declare const project: Project;
declare const out: Writer;

const java = { applicationName: 'shop', mainClassName: 'shop.Main', classpath: ['lib/shop.jar'] };
const node = { applicationName: 'shop', entryFile: 'lib/main.js' };

new UnixStartScriptGenerator().generateScript(java, process.stdout);
new UnixNodeStartScriptGenerator().generateScript(node, out);
// @ts-expect-error The details of a Node program do not fit a Java generator.
new UnixStartScriptGenerator().generateScript(node, out);
// @ts-expect-error Nor the other way round.
new UnixNodeStartScriptGenerator().generateScript(java, out);
// @ts-expect-error A classpath is a list.
new UnixStartScriptGenerator().generateScript({ ...java, classpath: 'lib/shop.jar' }, out);
// @ts-expect-error A misspelt detail.
new UnixStartScriptGenerator().generateScript({ ...java, defaultJvmOptions: [] }, out);

interface CronDetails extends ScriptGenerationDetails {
  schedule: string;
}

class Cron extends ScriptGenerator<CronDetails> {
  generateScript({ schedule }: CronDetails, destination: Writer): void {
    destination.write(schedule);
  }
}

class Implemented implements ScriptGenerator<JavaAppStartScriptGenerationDetails>, EscapeHandlerAware<EscapeHandler> {
  escapeHandler = new EscapeHandler();
  generateScript(details: JavaAppStartScriptGenerationDetails, destination: Writer): void {
    destination.write(this.escapeHandler.escape(details.mainClassName));
  }
}

const app = project.apply(applicationPlugin);
app.defaultJvmOpts = ['-Xmx256m', arg`-Dconf=${appHome}/conf`, arg`-Dport=${env('PORT', '8080')}`];
app.startScripts.unixStartScriptGenerator.escapeHandler.removeReplacement('$');
app.startScripts.unixStartScriptGenerator.escapeHandler = {
  replacements: new Map(),
  addReplacement() {},
  removeReplacement() {},
  getReplacements: () => new Map(),
  escape: (text) => text,
};
app.startScripts.unixStartScriptGenerator = new Implemented();
app.startScripts.windowsStartScriptGenerator = {
  generateScript: (details, destination) => destination.write(details.mainClassName),
};
project.tasks.get('startScripts', CreateStartScripts).unixStartScriptGenerator = new Implemented();
// @ts-expect-error A generator for other details.
app.startScripts.unixStartScriptGenerator = new Cron();
// @ts-expect-error A generator for Node programs.
app.startScripts.addGenerator('unit', new UnixNodeStartScriptGenerator());
// @ts-expect-error No such place.
app.startScripts.unixStartScriptGenerator.addLines('end', 'true');
// @ts-expect-error No such platform.
app.startScripts.platforms = ['linux'];
// @ts-expect-error A JVM application has no entry file.
app.launchers.push({ applicationName: 'admin', entryFile: 'admin.js' });

const program = project.apply(nodeApplicationPlugin);
program.startScripts.addGenerator('unit', {
  generateScript: (details: NodeAppStartScriptGenerationDetails, destination) => destination.write(details.entryFile),
});
// @ts-expect-error A generator for JVM applications.
program.startScripts.unixStartScriptGenerator = new UnixStartScriptGenerator();
