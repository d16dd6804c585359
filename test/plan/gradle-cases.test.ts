import { readFileSync } from 'node:fs';
import { BuildError, CircularDependencyError, Project } from 'slipway';
import { memoryAdapters } from 'slipway/testing';
import { expect, test } from 'vitest';

const cases = readFileSync(new URL('../fixtures/task-graphs.jsonl', import.meta.url), 'utf8')
  .trim()
  .split('\n')
  .map((line) => JSON.parse(line));

function configure(task, shape, ran) {
  const { dependsOn = [], mustRunAfter = [], shouldRunAfter = [], finalizedBy = [] } = shape;
  const { fails = false, enabled = true, onlyIf = true } = shape;
  task.dependsOn(dependsOn).mustRunAfter(mustRunAfter).shouldRunAfter(shouldRunAfter).finalizedBy(finalizedBy);
  task.enabled = enabled;
  task.onlyIf(() => onlyIf);
  task.doLast(() => {
    ran.push(task.name);
    if (fails) throw new Error('planned');
  });
}

async function endingOf(run) {
  try {
    await run;
    return 'success';
  } catch (error) {
    if (error instanceof CircularDependencyError) return 'cycle';
    if (error instanceof BuildError) return 'failure';
    throw error;
  }
}

test.for(cases)('does what Gradle did: $id', async ({ tasks, request, exclude, continueOnFailure, expect: gradle }) => {
  const project = new Project({ name: 'cases', adapters: memoryAdapters() });
  const ran = [];
  for (const [name, shape] of Object.entries(tasks)) {
    project.tasks.register(name, (task) => configure(task, shape, ran));
  }

  expect(await endingOf(project.run(request, { exclude, continueOnFailure }))).toBe(gradle.result);
  expect(gradle.ordered ? ran : ran.toSorted()).toEqual(gradle.ran);
});
