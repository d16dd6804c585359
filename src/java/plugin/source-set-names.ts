// The names of a source set's tasks and configurations, and the classpaths that those configurations make up.
import { camelCase } from '../../tasks/names.js';
import type { ClasspathDefinition } from '../dependencies/classpath-plan.js';
import { missingLauncher } from '../junit/junit-platform.js';

export type Classpaths = Readonly<Record<'compile' | 'runtime' | 'processors', ClasspathDefinition>>;

/** `compileJava` for the main set, and `compileTestJava` for the set `test`. */
export function taskName(verb: string, set: string, noun: string): string {
  return camelCase([verb, set === 'main' ? '' : set, noun]);
}

/** `implementation` for the main set, and `testImplementation` for the set `test`. */
export function nameInSet(set: string, noun: string): string {
  return taskName('', set, noun);
}

export function configurationsOf(set: string): string[] {
  return ['implementation', 'compileOnly', 'runtimeOnly', 'annotationProcessor'].map((kind) => nameInSet(set, kind));
}

/** `bases` are the set that this one extends, the one that that extends, and so on. */
export function defineClasspaths(set: string, bases: readonly string[]): Classpaths {
  const lineage = [set, ...bases];
  const compileAndRun = lineage.flatMap(implementationOf);
  const runOnly = lineage.map((member) => nameInSet(member, 'runtimeOnly'));
  const hasOwnClasses = lineage.includes('main');
  return {
    compile: {
      name: nameInSet(set, 'compileClasspath'),
      usage: 'compile',
      hasOwnClasses,
      configurations: [nameInSet(set, 'compileOnly'), ...compileAndRun],
    },
    runtime: {
      name: nameInSet(set, 'runtimeClasspath'),
      usage: 'runtime',
      hasOwnClasses,
      configurations: [...compileAndRun, ...runOnly],
      // Any set but the main one may hold tests.
      impliedModule: set === 'main' ? undefined : missingLauncher,
    },
    processors: {
      name: nameInSet(set, 'annotationProcessor'),
      usage: 'runtime',
      hasOwnClasses: false,
      configurations: [nameInSet(set, 'annotationProcessor')],
    },
  };
}

function implementationOf(set: string): string[] {
  return set === 'main' ? ['api', 'implementation'] : [nameInSet(set, 'implementation')];
}
