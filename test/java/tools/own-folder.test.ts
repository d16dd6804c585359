import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { JavaCompile } from 'slipway/java';
import { beforeEach, expect, test } from 'vitest';
import { javaClass } from '../../support/java.js';
import { failure, javaProject } from '../../support/maven.js';
import { need } from '../../support/programs.js';

beforeEach((context) => need(context, 'javac'));

test.for(['.', 'src', 'src/main/java/demo'])("the folder '%s' is never emptied for classes", async (folder) => {
  const { project, dir } = javaProject(javaClass('A'));
  project.tasks.get('compileJava', JavaCompile).destinationDir = folder;
  expect((await failure(project.run(['compileJava']))).code).toBe('UNSAFE_DESTINATION');
  expect(existsSync(join(dir, 'src/main/java/demo/A.java'))).toBe(true);
});
