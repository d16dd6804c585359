// A run in which nothing has changed. Each task joins the ten files of its folder into one.
import assert from 'node:assert/strict';
import { mkdirSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { repository } from '../support/consumer.js';
import { withGradle } from './gradle.js';
import { isInstalled, race, report, run } from './measure.js';

const FILES = 10;

const slipwayBuild = (size) => `import { Project } from 'slipway';
const project = new Project({ name: 'bench' });
const tasks = Array.from({ length: ${size} }, (_, i) => project.tasks.register('t' + i, (task) => {
  task.inputs.dir('src/' + i);
  task.outputs.file('out/' + i);
  task.doLast(async ({ fs }) => {
    const texts = await Promise.all((await fs.readdir('src/' + i)).map(({ name }) => fs.readText('src/' + i + '/' + name)));
    await fs.writeFile('out/' + i, texts.join(''));
  });
}));
const result = await project.run(tasks);
console.log(result.tasks.filter((task) => task.outcome === 'UP-TO-DATE').length, 'up-to-date');`;

const gradleBuild = (size) => `task all
${size}.times { i ->
  all.dependsOn task("t$i") { inputs.dir "src/$i"; outputs.file "out/$i"; doLast { file("out/$i").text = file("src/$i").listFiles()*.text.join() } }
}`;

function wireitBuild(ids) {
  const wireit = Object.fromEntries(
    ids.map((i) => [`t${i}`, { command: `cat src/${i}/* > out/${i}`, files: [`src/${i}/**`], output: [`out/${i}`] }]),
  );
  wireit.all = { dependencies: Object.keys(wireit) };
  return JSON.stringify({ scripts: Object.fromEntries(Object.keys(wireit).map((name) => [name, 'wireit'])), wireit });
}

function ninjaBuild(ids) {
  return `rule join\n  command = cat $in > $out\n${ids.map((i) => `build out/${i}: join ${Array.from({ length: FILES }, (_, f) => `src/${i}/${f}.txt`).join(' ')}\n`).join('')}`;
}

export default function incremental(dir) {
  /** Lays out a project and builds it once. */
  function contender(name, size, file, textFor, command, unchanged, env = {}) {
    const cwd = join(dir, name);
    const ids = Array.from({ length: size }, (_, i) => i);
    mkdirSync(join(cwd, 'out'), { recursive: true });
    for (const i of ids) {
      mkdirSync(join(cwd, `src/${i}`), { recursive: true });
      for (let f = 0; f < FILES; f++) writeFileSync(join(cwd, `src/${i}/${f}.txt`), `${i} ${f}\n`.repeat(100));
    }
    writeFileSync(join(cwd, file), textFor(size, ids));
    run(command, { cwd, env: { ...process.env, ...env } });
    assert.equal(readdirSync(join(cwd, 'out')).length, size);
    return { command, cwd, env, check: (output) => assert.match(output, unchanged) };
  }

  return withGradle(dir, (gradle) => {
    const slipway = (size) =>
      contender(
        `slipway-${size}`,
        size,
        'build.mjs',
        slipwayBuild,
        [process.execPath, 'build.mjs'],
        new RegExp(`^${size} up-to-date`),
      );
    // What `npm run all` would set, without the time that npm takes to start.
    const npm = {
      npm_config_user_agent: 'npm/11.0.0',
      npm_lifecycle_event: 'all',
      npm_lifecycle_script: 'wireit',
      npm_config_argv: '',
      npm_package_json: join(dir, 'wireit/package.json'),
      WIREIT_LOGGER: 'quiet',
      WIREIT_CACHE: 'none',
      WIREIT_PARALLEL: '2',
    };
    const times = race(
      {
        slipway: slipway(1000),
        large: slipway(10_000),
        wireit: contender(
          'wireit',
          1000,
          'package.json',
          (_, ids) => wireitBuild(ids),
          [process.execPath, join(repository, 'node_modules/wireit/bin/wireit.js')],
          /Ran 0 scripts and skipped 1,?000/,
          npm,
        ),
        ...(gradle && {
          gradle: contender('gradle', 1000, 'build.gradle', gradleBuild, gradle('all'), /1000 up-to-date/),
        }),
        ...(isInstalled('ninja') && {
          ninja: contender('ninja', 1000, 'build.ninja', (_, ids) => ninjaBuild(ids), ['ninja'], /no work to do/),
        }),
      },
      { rounds: 11, warmups: 5 },
    );
    report("1,000 tasks, 10,000 files, no change: Slipway / Gradle's warm daemon", times.slipway, times.gradle, 0.4);
    report('The same: Slipway / wireit', times.slipway, times.wireit, 0.1);
    report('The same: Slipway / ninja', times.slipway, times.ninja);
    report('Slipway: ten times the size / that', times.large, times.slipway, 12);
  });
}
