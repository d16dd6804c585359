// node copy-folders.mjs TASK. `zip` packs src/, and `sync` copies it.
import { Project, Sync, Zip } from 'slipway';

const project = new Project({ name: 'bench' });
project.tasks.register('zip', Zip, (zip) => zip.from('src'));
project.tasks.register('sync', Sync, (sync) => sync.from('src').into('build/stage'));

const result = await project.run([process.argv[2]]);
console.log(result.tasks[0].outcome);
