// Builds, tests and packages the two projects in java-shop/, and starts the result. It needs a JDK.
import { consoleReporter, Exec } from 'slipway';
import { shop, till } from './java-shop/shop.js';

till.tasks.register('demo', Exec, (demo) => {
  demo.dependsOn('installDist');
  demo.executable = 'build/install/till/bin/till';
  demo.args = ['apple', 'pear', 'apple', 'apple'];
});

await shop.run(['build', 'demo'], { concurrency: 2, onEvent: consoleReporter() });
