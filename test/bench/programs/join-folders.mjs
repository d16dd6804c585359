// node join-folders.mjs COUNT. Each task joins the files of one folder in src/.
import { Project } from 'slipway';

const project = new Project({ name: 'bench' });

function registerJoin(id) {
  return project.tasks.register(`t${id}`, (task) => {
    task.inputs.dir(`src/${id}`);
    task.outputs.file(`out/${id}`);
    task.doLast(async ({ fs }) => {
      const entries = await fs.readdir(`src/${id}`);
      const texts = await Promise.all(entries.map(({ name }) => fs.readText(`src/${id}/${name}`)));
      await fs.writeFile(`out/${id}`, texts.join(''));
    });
  });
}

const result = await project.run(Array.from({ length: Number(process.argv[2]) }, (_, id) => registerJoin(id)));
console.log(result.tasks.filter((task) => task.outcome === 'UP-TO-DATE').length, 'up-to-date');
