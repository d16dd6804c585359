// Tests that nothing on the classpath will run.
import type { TestClass } from './test-classes.js';
import type { TestLaunch } from './test-launch.js';

const CLASSES_SHOWN = 5;

/** These run through the JUnit Platform, if their engine is there. */
const FRAMEWORKS = [
  {
    name: 'TestNG',
    mark: /^org\/testng\/annotations\/(Test|Factory)$/,
    engine: 'org/junit/support/testng/engine/TestNGTestEngine.class',
    module: 'org.junit.support:testng-engine',
  },
  {
    name: 'jqwik',
    mark: /^net\/jqwik\/api\/(Property|Example)$/,
    engine: 'net/jqwik/engine/JqwikTestEngine.class',
    module: 'net.jqwik:jqwik-engine',
  },
];

const FOREIGN_TEST_ANNOTATION = /^(?!org\/junit\/).*\/Test$/;

export function warningsOfUnrunTests({ available }: TestLaunch, classes: readonly TestClass[]): string[] {
  const namesByReason = new Map<string, string[]>();
  for (const test of classes) {
    const reason = whyNotRun(test, (engine) => available.has(engine));
    if (reason) namesByReason.set(reason, [...(namesByReason.get(reason) ?? []), test.name]);
  }
  return Array.from(namesByReason, ([reason, names]) => {
    const more = names.length > CLASSES_SHOWN ? ` and ${names.length - CLASSES_SHOWN} more` : '';
    return `Tests in ${names.slice(0, CLASSES_SHOWN).join(', ')}${more} are not run: ${reason}.`;
  });
}

function whyNotRun(
  { annotations, isForPlatform }: TestClass,
  hasEngine: (path: string) => boolean,
): string | undefined {
  const framework = FRAMEWORKS.find(({ mark }) => annotations.some((type) => mark.test(type)));
  if (framework) {
    return hasEngine(framework.engine)
      ? undefined
      : `they are for ${framework.name}. Add ${framework.module} to run them`;
  }
  const foreign = isForPlatform ? undefined : annotations.find((type) => FOREIGN_TEST_ANNOTATION.test(type));
  return foreign && `@${foreign.replaceAll('/', '.')} is not JUnit's`;
}
