// An edit to the body of one method, in two projects of 500 classes each, beside Gradle's warm daemon.
import assert from 'node:assert/strict';
import { join } from 'node:path';
import { writeFiles } from '../support/consumer.js';
import { withGradle } from './gradle.js';
import { isInstalled, race, report, run } from './measure.js';

const CLASSES = 500;
const CLASSES_IN_A_PACKAGE = 25;
const METHODS = 12;

const SLIPWAY_BUILD = `
import { applicationPlugin, Project } from 'slipway';
import { javaPlugin } from 'slipway/java';

const root = new Project({ name: 'root' });
const [lib, app] = ['lib', 'app'].map((name) => new Project({ name, version: '1.0', parent: root }));
lib.apply(javaPlugin);
app.apply(javaPlugin).dependencies.implementation(lib);
app.apply(applicationPlugin).mainClass = 'app.Main';
await root.run(['installDist']);
`;

const GRADLE_BUILD = `
subprojects {
  apply plugin: 'java-library'
  version = '1.0'
}
project(':app') {
  apply plugin: 'application'
  application.mainClass = 'app.Main'
  dependencies { implementation project(':lib') }
}
`;

const packageOf = (project, index) => `${project}.p${Math.floor(index / CLASSES_IN_A_PACKAGE)}`;
const classOf = (project, index) => `${packageOf(project, index)}.C${index}`;

/** Each class uses one of its own project, and each of the application's uses one of the library. */
function sourceOf(project, index, answer = 0) {
  const used = project === 'app' ? classOf('lib', index) : classOf('lib', Math.floor(index / 2));
  const methods = Array.from(
    { length: METHODS },
    (_, number) => `
  public List<String> step${number}(Map<String, Integer> counts) {
    return counts.entrySet().stream().filter(entry -> entry.getValue() > ${number})
        .map(entry -> entry.getKey() + ${used}.answer()).sorted().collect(Collectors.toList());
  }`,
  );
  const text = `package ${packageOf(project, index)};
import java.util.*;
import java.util.stream.Collectors;
public class C${index} {
  ${classOf(project, Math.floor(index / 2))} parent;
  public static int answer() { return ${answer}; }${methods.join('')}
}`;
  return { [`${project}/src/main/java/${classOf(project, index).replaceAll('.', '/')}.java`]: text };
}

function writeProjects(cwd, buildFiles) {
  for (let index = 0; index < CLASSES; index++) {
    writeFiles(cwd, { ...sourceOf('lib', index), ...sourceOf('app', index) });
  }
  const main = `package app; public class Main { public static void main(String[] args) {
    System.out.print(${classOf('lib', 100)}.answer() + ${classOf('app', 100)}.answer()); } }`;
  writeFiles(cwd, { ...buildFiles, 'app/src/main/java/app/Main.java': main });
  return cwd;
}

/** The installed program must print what the edit has put into the method. */
function editing(project, cwd, command) {
  let answer = 0;
  return {
    cwd,
    command,
    prepare() {
      answer++;
      writeFiles(cwd, sourceOf(project, 100, answer));
    },
    check: () => assert.equal(run([join(cwd, 'app/build/install/app/bin/app')]), String(answer)),
  };
}

export default async function javaEdit(dir) {
  if (!isInstalled('javac')) {
    console.log('Skipped: it needs a JDK.');
    return;
  }
  const ours = writeProjects(join(dir, 'ours'), { 'build.mjs': SLIPWAY_BUILD });
  const theirs = writeProjects(join(dir, 'theirs'), {
    'build.gradle': GRADLE_BUILD,
    'settings.gradle': "include 'lib', 'app'",
  });

  await withGradle(dir, (gradle) => {
    for (const project of ['lib', 'app']) {
      const contenders = { slipway: editing(project, ours, [process.execPath, 'build.mjs']) };
      if (gradle) contenders.gradle = editing(project, theirs, gradle('--daemon', 'installDist'));
      const times = race(contenders, { rounds: 9, warmups: 10 });
      report(`installDist after an edit in ${project}, beside Gradle`, times.slipway, times.gradle, { target: 1.5 });
      for (const cwd of [ours, theirs]) writeFiles(cwd, sourceOf(project, 100));
    }
  });
}
