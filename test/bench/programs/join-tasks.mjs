/** Registers `count` tasks. Each joins the files of one folder in src/. */
export function registerJoins(project, count) {
  return Array.from({ length: count }, (_, id) =>
    project.tasks.register(`t${id}`, (task) => {
      task.inputs.dir(`src/${id}`);
      task.outputs.file(`out/${id}`);
      task.doLast(async ({ fs }) => {
        const entries = await fs.readdir(`src/${id}`);
        const texts = await Promise.all(entries.map(({ name }) => fs.readText(`src/${id}/${name}`)));
        await fs.writeFile(`out/${id}`, texts.join(''));
      });
    }),
  );
}
