import { ApplicationDistributionSpec, distributionPlugin, DistributionSpec } from 'slipway';
import { expect, test } from 'vitest';
import { demoProject } from './support.js';

async function warningsOf(project, task) {
  return (await project.run([task])).tasks.flatMap((result) => result.warnings);
}

test("a setting on the startScripts task that is the application's is named", async () => {
  const { project } = demoProject();
  project.tasks.named('startScripts').get().appNameSystemProperty = 'app.name';
  expect(await warningsOf(project, 'startScripts')).toEqual([
    "Task ':startScripts' has no setting 'appNameSystemProperty'. Use the task's application.appNameSystemProperty.",
  ]);
});

test("a slip on a generator's escape handler gets a warning", async () => {
  const { project, app } = demoProject();
  app.startScripts.unixStartScriptGenerator.escapeHandler.rules = {};
  expect(await warningsOf(project, 'startScripts')).toEqual([
    "An escape handler has no setting 'rules'. Use addReplacement(…).",
  ]);
});

test('as does a distribution that is assigned rather than added', async () => {
  const { project } = demoProject();
  project.apply(distributionPlugin).docs = new DistributionSpec();
  expect(await warningsOf(project, 'startScripts')).toEqual([
    "distributions has no setting 'docs'. Use add(name, spec).",
  ]);
});

test('so do settings given to the constructor of a spec', async () => {
  const warnings = [];
  await new DistributionSpec({ baseName: 'docs' }).entries({ logger: { warn: (text) => warnings.push(text) } });
  expect(warnings).toEqual([expect.stringContaining('ignores the extra arguments of new DistributionSpec()')]);
});

test('and a misspelt setting on a subclass, whose own fields are welcome', async () => {
  class Service extends ApplicationDistributionSpec {
    port = 80;
  }
  const app = Object.assign(new Service(), { applicationName: 'a', mainClass: 'a.Main', defaultJvmOpt: ['-Xmx1g'] });
  const warnings = [];
  await app.entries({ logger: { warn: (text) => warnings.push(text) } });
  expect(warnings.filter((text) => text.includes('no setting'))).toEqual([
    "An application has no setting 'defaultJvmOpt'. Did you mean 'defaultJvmOpts'?",
  ]);
});
