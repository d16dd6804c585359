// Compiled, never run: what must be accepted is plain code, and what must not is marked.
import {
  applicationPlugin,
  CopySpec,
  DirectoryBuildCache,
  Exec,
  HttpBuildCache,
  Project,
  Sync,
  Tar,
  Task,
  TaskGraph,
  Zip,
  type TaskOutcome,
  type TaskProvider,
} from 'slipway';
import { Jar, javaPlugin, Test } from 'slipway/java';
import { memoryAdapters } from 'slipway/testing';

const project = new Project({ name: 'shop', adapters: { clock: memoryAdapters().clock } });
// @ts-expect-error A project needs a name.
new Project({ dir: '.' });

const zip: TaskProvider<Zip> = project.tasks.register('bundle', Zip, (task) => {
  task.level = 9;
});
project.tasks.register('stage', Sync, (sync) => sync.from(zip).with(new CopySpec()).into('build/stage'));
project.tasks.get('pack', Tar).compression = 'gzip';
project.tasks.register('bundle', Zip, (task) => {
  // @ts-expect-error A zip has no compression setting.
  task.compression = 'gzip';
});
// @ts-expect-error The configuration is for another type.
project.tasks.register('bundle', Zip, (task: Exec) => task.executable);
// @ts-expect-error Without a type, it is a plain task.
project.tasks.get('pack').compression = 'gzip';
// @ts-expect-error The type is not inferred from what is wanted, because nothing would check it.
export const guessed: Zip = project.tasks.get('bundle');
// @ts-expect-error A provider of another type.
export const wrong: TaskProvider<Tar> = zip;
// @ts-expect-error Not a task type.
project.tasks.register('map', Map);
// @ts-expect-error No such compression.
project.tasks.get('pack', Tar).compression = 'xz';

class Deploy extends Task {
  target = 'staging';
}
class NeedsMore extends Task {
  constructor(
    name: string,
    readonly target: string,
  ) {
    super(name);
  }
}
project.tasks.create('deploy', Deploy).doLast(({ task, logger }) => logger.quiet(task.target));
// @ts-expect-error A project gives a constructor the name alone.
project.tasks.register('deploy', NeedsMore);

const task = new Task('docs').dependsOn(zip, 'schema', [':lib:jar', () => new Set([zip])]);
// @ts-expect-error Not a reference to a task.
task.dependsOn(42);
// @ts-expect-error No such relation.
task.relation('runsBefore');
// @ts-expect-error A condition gives a boolean.
task.onlyIf(() => 'yes');
// @ts-expect-error A graph knows no names before it has tasks.
new TaskGraph(['docs']);

const result = await project.run(['docs', task, zip], {
  buildCache: [
    new DirectoryBuildCache('.cache'),
    new HttpBuildCache('https://cache.example.com', { credentials: { token: 'secret' } }),
  ],
  onEvent: (event) => event.type === 'task-finished' && event.result.outcome,
});
export const outcome: TaskOutcome | undefined = result.outcomeOf(zip);
// @ts-expect-error No such outcome.
export const misspelt = outcome === 'UP_TO_DATE';
// @ts-expect-error A misspelt option.
await project.run(['docs'], { parallel: 2 });
// @ts-expect-error Not every event is about a task.
await project.run(['docs'], { onEvent: (event) => event.task });
// @ts-expect-error A username needs a password.
new HttpBuildCache('https://cache.example.com', { credentials: { username: 'ci' } });

const java = project.apply(javaPlugin);
java.dependencies.implementation('com.google.guava:guava:31.1-jre', project, project.files('libs/a.jar'), {
  module: 'a:b:1',
  transitive: false,
});
project.tasks.configureEach(Zip, (archive) => archive instanceof Jar && archive.manifest);
// @ts-expect-error An extension has its own plugin's settings only.
project.apply(applicationPlugin).release = 17;
// @ts-expect-error A test task has no manifest.
export const manifest = project.tasks.get('test', Test).manifest;
// @ts-expect-error What is internal is not declared.
export const model = java.model;
