import { describe, expect, test } from 'vitest';
import { javaProject } from '../support/maven.js';

describe('a declaration', () => {
  test.for([
    ['guava', "coordinates such as 'group:name:1.0'"],
    ['libs/a.jar', 'pass project.files(path)'],
    ['g:../../x:1', 'coordinates such as'],
    ['..:x:1', 'coordinates such as'],
    ['g:x:../1', "'../1' is not a version"],
    ['g:x:1:../c', 'coordinates such as'],
    ['g:x:1@a/b', 'coordinates such as'],
    ['g:x:1.+', 'not supported; use a range'],
    ['g:x:latest.release', 'not supported; use a range'],
    ['g:x:[2,1]', 'is not a range'],
    ['g:x:[1,2', 'is not a range'],
    [{ module: 'g:x:1', excludes: [] }, "Did you mean 'exclude'?"],
    [{ module: 'g:x:1', exclude: ['g:y:1'] }, "must be 'group:name'"],
    [undefined, 'but is undefined'],
  ] as const)('%j is refused at once', ([dependency, message]) => {
    expect(() => javaProject().java.dependencies.implementation(dependency as string)).toThrow(message);
  });

  test('in an unknown configuration gets a suggestion', () => {
    expect(() => javaProject().java.dependencies.add('testImplementaton', 'g:x:1')).toThrow(
      "Did you mean 'testImplementation'",
    );
  });
});
