// Prints the size of each file that it is given.
import { stat } from 'node:fs/promises';
import pLimit from 'p-limit';

const paths = process.argv.slice(2);
const sizes = await pLimit(4).map(paths, async (path) => (await stat(path)).size);
for (const [index, path] of paths.entries()) console.log(`${sizes[index]} bytes in ${path}`);
