// A project of 1,000 tasks, each of which joins the ten files of its folder: with no change, and in a watch.
// And those 10,000 files, zipped and copied from nothing.
import assert from 'node:assert/strict';
import { mkdirSync, readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { repository, writeFiles } from '../support/consumer.js';
import { withGradle } from './gradle.js';
import { isInstalled, median, race, remove, report, run } from './measure.js';

const TASKS = 1000;
const FILES_PER_TASK = 10;
const EDITS = 15;

export default function incremental(dir) {
  return withGradle(dir, (gradle) => {
    const unchanged = raceUnchangedBuilds(dir, gradle);
    timeWatch(join(dir, 'slipway'), unchanged.gradle);
    raceCopies(dir, gradle);
  });
}

function raceUnchangedBuilds(dir, gradle) {
  const builds = {
    slipway: slipwayBuild(TASKS),
    large: slipwayBuild(10 * TASKS),
    wireit: wireitBuild(join(dir, 'wireit')),
    ...(gradle && { gradle: gradleBuild(gradle) }),
    ...(isInstalled('ninja') && { ninja: ninjaBuild() }),
  };
  const contenders = Object.entries(builds).map(([name, build]) => [name, builtOnce(join(dir, name), build)]);

  const times = race(Object.fromEntries(contenders), { rounds: 11, warmups: 5 });

  report('1,000 tasks, 10,000 files, no change: Slipway / Gradle', times.slipway, times.gradle, { target: 0.2 });
  report('The same: Slipway / wireit', times.slipway, times.wireit, { target: 0.1 });
  report('The same: Slipway / ninja', times.slipway, times.ninja);
  report('Slipway: ten times the size / that', times.large, times.slipway, { target: 12 });
  return times;
}

function timeWatch(cwd, gradleUnchanged) {
  const seconds = JSON.parse(run([process.execPath, '../watch-folders.mjs', `${TASKS}`, `${EDITS}`], { cwd }));
  report("From an edit to the watch's result / Gradle with no change", median(seconds), gradleUnchanged, {
    target: 0.15,
  });
}

function raceCopies(dir, gradle) {
  const contenders = {};
  for (const task of ['zip', 'sync']) {
    contenders[task] = fromNothing(join(dir, 'slipway'), task, [process.execPath, '../copy-folders.mjs', task]);
    if (gradle) contenders[`gradle ${task}`] = fromNothing(join(dir, 'gradle'), task, gradle(task));
  }

  const times = race(contenders, { rounds: 7, warmups: 3 });

  report('Zip of the 10,000 files / Gradle', times.zip, times['gradle zip'], { target: 0.5 });
  report('Sync of the 10,000 files / Gradle', times.sync, times['gradle sync'], { target: 0.6 });
}

/** Slipway loses its saved state too. Gradle keeps its own, which holds the configuration cache. */
function fromNothing(cwd, task, command) {
  return {
    command,
    cwd,
    prepare: () => remove(cwd, 'build', '.slipway'),
    check() {
      if (task === 'sync') assert.equal(readdirSync(join(cwd, 'build/stage')).length, TASKS);
      else assert(statSync(join(cwd, 'build/distributions/bench.zip')).size > 100 * TASKS * FILES_PER_TASK);
    },
  };
}

/** Lays out a project and builds it. The contender that it gives must then print `unchanged`. */
function builtOnce(cwd, { size = TASKS, files = {}, command, env = {}, unchanged }) {
  mkdirSync(join(cwd, 'out'), { recursive: true });
  writeFiles(cwd, files);
  for (const id of range(size)) {
    const sources = sourcesOf(id).map((path, index) => [path, `${id} ${index}\n`.repeat(100)]);
    writeFiles(cwd, Object.fromEntries(sources));
  }

  run(command, { cwd, env: { ...process.env, ...env } });
  assert.equal(readdirSync(join(cwd, 'out')).length, size);
  return { command, cwd, env, check: (output) => assert.match(output, unchanged) };
}

function range(length) {
  return Array.from({ length }, (_, index) => index);
}

function sourcesOf(id) {
  return range(FILES_PER_TASK).map((index) => `src/${id}/${index}.txt`);
}

function slipwayBuild(size) {
  return {
    size,
    command: [process.execPath, '../join-folders.mjs', `${size}`],
    unchanged: new RegExp(`^${size} up-to-date`),
  };
}

function gradleBuild(gradle) {
  const script = `
    def all = tasks.register('all')
    ${TASKS}.times { id ->
      def source = file("src/$id")
      def target = file("out/$id")
      def join = tasks.register("t$id") {
        inputs.dir source
        outputs.file target
        doLast { target.text = source.listFiles()*.text.join() }
      }
      all.configure { dependsOn join }
    }
    tasks.register('zip', Zip) {
      from 'src'
      destinationDirectory = file('build/distributions')
      archiveFileName = 'bench.zip'
    }
    tasks.register('sync', Sync) { from 'src'; into 'build/stage' }`;
  const files = { 'build.gradle': script, 'settings.gradle': '' };
  return { files, command: gradle('all'), unchanged: /1000 up-to-date/ };
}

function ninjaBuild() {
  const rule = 'rule join\n  command = cat $in > $out\n';
  const edges = range(TASKS).map((id) => `build out/${id}: join ${sourcesOf(id).join(' ')}\n`);
  return { files: { 'build.ninja': rule + edges.join('') }, command: ['ninja'], unchanged: /no work to do/ };
}

function wireitBuild(cwd) {
  const wireit = {};
  for (const id of range(TASKS)) {
    wireit[`t${id}`] = { command: `cat src/${id}/* > out/${id}`, files: [`src/${id}/**`], output: [`out/${id}`] };
  }
  wireit.all = { dependencies: Object.keys(wireit) };
  const scripts = Object.fromEntries(Object.keys(wireit).map((name) => [name, 'wireit']));

  return {
    files: { 'package.json': JSON.stringify({ scripts, wireit }) },
    command: [process.execPath, join(repository, 'node_modules/wireit/bin/wireit.js')],
    // What `npm run all` would set, without the time that npm takes to start.
    env: {
      npm_config_user_agent: 'npm/11.0.0',
      npm_lifecycle_event: 'all',
      npm_lifecycle_script: 'wireit',
      npm_config_argv: '',
      npm_package_json: join(cwd, 'package.json'),
      WIREIT_LOGGER: 'quiet',
      WIREIT_CACHE: 'none',
      WIREIT_PARALLEL: '2',
    },
    unchanged: /Ran 0 scripts and skipped 1,?000/,
  };
}
