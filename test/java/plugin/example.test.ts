import { cpSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { installLibrary, repository as checkout } from '../../support/consumer.js';
import { output } from '../../support/java.js';
import { DEBIAN_REPOSITORY } from '../../support/maven.js';
import { need } from '../../support/programs.js';
import { scratch } from '../../support/scratch.js';

test('the example builds, tests, packages and starts, and is then up to date', (context) => {
  need(context, 'javac', `${DEBIAN_REPOSITORY}/com/google/guava`, `${DEBIAN_REPOSITORY}/junit/junit`);
  const dir = scratch({
    'package.json': '{ "type": "module" }',
    'again.js': `import { shop } from './java-shop/shop.js';
    const { tasks } = await shop.run(['build', 'installDist']);
    console.log(JSON.stringify([...new Set(tasks.map(({ outcome }) => outcome))].sort()));`,
  });
  installLibrary(dir);
  for (const name of ['java-shop', 'java-shop.js']) {
    cpSync(join(checkout, 'docs/examples', name), join(dir, name), {
      recursive: true,
      filter: (path) => !/[\\/](build|\.slipway)$/.test(path),
    });
  }
  const printed = output(process.execPath, join(dir, 'java-shop.js'));
  for (const line of ['2 tests, no failures', '1 test, no failures', '3 x apple: 1.00', '1 x pear: 0.70']) {
    expect(printed).toContain(line);
  }
  expect(readdirSync(join(dir, 'java-shop/till/build/distributions'))).toEqual(['till-1.0.tar', 'till-1.0.zip']);
  expect(JSON.parse(output(process.execPath, join(dir, 'again.js')))).toEqual(['NO-SOURCE', 'UP-TO-DATE']);
});
