import { Project } from 'slipway';
import { memoryProject } from '../support/runs.js';

/** A tree of projects with groups, a rule and every kind of branch, for the reports to show. */
export function shop() {
  const root = Object.assign(memoryProject(), { description: 'The shop', defaultTasks: ['build'] });
  const lib = new Project({ name: 'lib', parent: root, version: '2' });
  new Project({ name: 'deep', parent: lib });
  new Project({ name: 'web', parent: root });
  lib.tasks.register('compile');
  lib.afterConfigure(() =>
    lib.tasks.register('jar', (task) => Object.assign(task.dependsOn('compile'), { group: 'build' })),
  );
  root.tasks.register('build', (task) =>
    Object.assign(task.dependsOn('test', 'lib:jar'), { group: 'build', description: 'Builds\nit \x1b[2Jall.' }),
  );
  root.tasks.register('test', (task) =>
    Object.assign(task.dependsOn('lib:jar').finalizedBy('report').shouldRunAfter('lib:compile'), {
      group: 'verification',
    }),
  );
  root.tasks.register('report');
  root.tasks.addRule('ping<ID>: Pings a server.', () => undefined);
  return { root, lib };
}
