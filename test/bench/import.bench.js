// What importing the library adds to the start of Node.
import { writeFiles } from '../support/consumer.js';
import { race, report } from './measure.js';

const ALLOWED_MS = 50;

export default function importing(dir) {
  writeFiles(dir, { 'empty.mjs': '', 'import.mjs': "import 'slipway';" });
  const contender = (script) => ({ command: [process.execPath, script], cwd: dir });

  const times = race({ empty: contender('empty.mjs'), slipway: contender('import.mjs') }, { rounds: 41 });

  const importMs = times.slipway * 1000;
  const emptyMs = times.empty * 1000;
  report("import 'slipway' / an empty module", importMs, emptyMs, { unit: 'ms' });
  report('What the import adds / the most that it may', importMs - emptyMs, ALLOWED_MS, { target: 1, unit: 'ms' });
}
