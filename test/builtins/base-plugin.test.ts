import { basePlugin, Copy } from 'slipway';
import { describe, expect, test } from 'vitest';
import { diskProject, failureOf, memoryProject } from '../support/file-tasks.js';
import { readFiles } from '../support/scratch.js';

describe('basePlugin', () => {
  test('clean then build leaves the outputs in place, and follows buildDir', async () => {
    const project = diskProject({ a: 'a', 'out/old': '' });
    project.apply(basePlugin);
    project.buildDir = 'out';
    project.tasks.get('assemble').dependsOn(
      project.tasks
        .create('copy', Copy)
        .from('a')
        .into(() => project.buildDir),
    );
    const result = await project.run(['clean', 'build'], { concurrency: 4 });
    expect(readFiles(project.buildDir)).toEqual({ a: 'a' });
    expect(result.outcomeOf(':check')).toBe('UP-TO-DATE');
  });

  test('clean refuses a build folder that is the project', async () => {
    const { project } = await memoryProject({ a: '' });
    project.apply(basePlugin);
    project.buildDir = '.';
    expect(await failureOf(project, project.tasks.get('clean'))).toMatch(/it is the project folder/);
  });
});
