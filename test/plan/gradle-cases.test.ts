import { readFileSync } from 'node:fs';
import { BuildError, CircularDependencyError, Project } from 'slipway';
import { memoryAdapters } from 'slipway/testing';
import { expect, test } from 'vitest';

const cases = readFileSync(new URL('../fixtures/task-graphs.jsonl', import.meta.url), 'utf8')
  .trim()
  .split('\n')
  .map((line) => JSON.parse(line));

test.for(cases)(
  'does what Gradle did: $id',
  async ({ tasks, request, exclude, continueOnFailure, expect: expected }) => {
    const project = new Project({ name: 'cases', adapters: memoryAdapters() });
    const ran = [];
    for (const name of Object.keys(tasks)) {
      const {
        dependsOn = [],
        mustRunAfter = [],
        shouldRunAfter = [],
        finalizedBy = [],
        fails,
        enabled = true,
        onlyIf = true,
      } = tasks[name];
      project.tasks.register(name, (task) => {
        task
          .dependsOn(dependsOn)
          .mustRunAfter(mustRunAfter)
          .shouldRunAfter(shouldRunAfter)
          .finalizedBy(finalizedBy)
          .onlyIf(() => onlyIf);
        task.enabled = enabled;
        task.doLast(() => {
          ran.push(name);
          if (fails) throw new Error('planned');
        });
      });
    }
    const kindOf = (error) =>
      error instanceof CircularDependencyError ? 'cycle' : error instanceof BuildError ? 'failure' : error;
    const result = await project.run(request, { exclude, continueOnFailure }).then(() => 'success', kindOf);
    expect({ result, ran: expected.ordered ? ran : ran.sort() }).toEqual({
      result: expected.result,
      ran: expected.ran,
    });
  },
);
