// node archive.mjs TASK SETTINGS. `zip` and `tar` pack files/; `distZip`, `distTar` and `installDist` take lib/.
import { applicationPlugin, Project, Tar, Zip } from 'slipway';

// An import would also load all that the module offers lazily, and that would be timed.
const { readdirSync } = process.getBuiltinModule('node:fs');

const [name, settings] = process.argv.slice(2);
const project = new Project({ name: 'app' });

if (/dist/i.test(name)) {
  const app = project.apply(applicationPlugin);
  app.mainClass = 'demo.Main';
  app.classpath.from(readdirSync('lib').map((jar) => `lib/${jar}`));
} else {
  project.tasks.create(name, name === 'zip' ? Zip : Tar).from('files');
}
Object.assign(project.tasks.get(name), JSON.parse(settings));

const result = await project.run([name]);
const megabytes = process.resourceUsage().maxRSS / 1000;
console.log(JSON.stringify({ outcome: result.outcomeOf(`:${name}`), megabytes }));
