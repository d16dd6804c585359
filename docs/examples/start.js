// What `npm start` runs: the Node example and, if there is a JDK, the JVM example.
import { spawnSync } from 'node:child_process';
import { join } from 'node:path';

const { JAVA_HOME } = process.env;
const javac = JAVA_HOME ? join(JAVA_HOME, 'bin', 'javac') : 'javac';
const hasJdk = spawnSync(javac, ['-version']).status === 0;

console.log('A Node program (docs/examples/node-app.js)\n');
await import('./node-app.js');

if (hasJdk) {
  console.log('\nA JVM application (docs/examples/jvm-app.js)\n');
  await import('./jvm-app.js');
} else {
  const place = JAVA_HOME ? `in JAVA_HOME (${JAVA_HOME})` : 'on the PATH';
  console.log('\nThe JVM application (docs/examples/jvm-app.js) was left out.');
  console.log(`It needs a JDK, and there is no javac ${place}.`);
}
