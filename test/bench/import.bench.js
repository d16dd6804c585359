// What importing the library adds to the start of Node.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { race, report } from './measure.js';

export default function importing(dir) {
  const contender = (name, text) => {
    writeFileSync(join(dir, name), text);
    return { command: [process.execPath, name], cwd: dir };
  };
  const times = race(
    { empty: contender('empty.mjs', ''), slipway: contender('import.mjs', "import 'slipway';") },
    { rounds: 41 },
  );
  report("import 'slipway' / an empty module", times.slipway * 1000, times.empty * 1000, undefined, 'ms');
  report('What the import adds / the most that it may', (times.slipway - times.empty) * 1000, 50, 1, 'ms');
}
