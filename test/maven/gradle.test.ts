// Resolves every module of Debian's Maven repository, with us and with Debian's Gradle, and compares the runtime classpaths.
// Gradle 4 does not follow a relocation to another version of the same module, and says so. So it resolves each module twice:
// as it is, and with a rule that does follow those.
import { execFileSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { Project } from 'slipway';
import { javaPlugin } from 'slipway/java';
import { expect, test } from 'vitest';
import { DEBIAN_REPOSITORY, pathsOn } from '../support/maven.js';
import { need } from '../support/programs.js';
import { scratch } from '../support/scratch.js';

const BUILD = `
apply plugin: 'java'
repositories { maven { url 'file:${DEBIAN_REPOSITORY}' } }

def moved = [:]
file('modules.txt').eachLine { coordinates ->
  def (group, name, version) = coordinates.split(':')
  def text = file("${DEBIAN_REPOSITORY}/\${group.replace('.', '/')}/$name/$version/$name-\${version}.pom").text
  def to = text.contains('<relocation') ? new XmlSlurper().parseText(text).distributionManagement.relocation : null
  if (to && to.groupId.text() in ['', group] && to.artifactId.text() in ['', name]) moved[coordinates] = to.version.text()
}

def outcome = { coordinates, versions ->
  def configuration = configurations.detachedConfiguration(dependencies.create(coordinates))
  configuration.resolutionStrategy.eachDependency { details ->
    def version = versions[details.requested.with { [group, name, it.version].join(':') }]
    if (version) details.useVersion(version)
  }
  try {
    configuration.files*.path.sort()
  } catch (ResolveException failure) {
    'fails'
  }
}

task compare {
  doLast {
    def results = file('modules.txt').readLines().collectEntries { [it, [plain: outcome(it, [:]), following: outcome(it, moved)]] }
    file('gradle.json').text = groovy.json.JsonOutput.toJson(results)
  }
}`;

/** The sorted files of a classpath. */
type Outcome = string[] | 'fails';

function allModules() {
  const poms = readdirSync(DEBIAN_REPOSITORY, { recursive: true, encoding: 'utf8' })
    .map((path) => path.split('/'))
    .filter((parts) => parts.at(-1) === `${parts.at(-3)}-${parts.at(-2)}.pom`);
  return poms.map((parts) => `${parts.slice(0, -3).join('.')}:${parts.at(-3)}:${parts.at(-2)}`).sort();
}

function resolveWithGradle(modules: string[]): Record<string, { plain: Outcome; following: Outcome }> {
  const dir = scratch({ 'build.gradle': BUILD, 'settings.gradle': '', 'modules.txt': modules.join('\n') });
  const args = [
    '--offline',
    '--no-daemon',
    '--quiet',
    '--gradle-user-home',
    join(dir, 'home'),
    `-Duser.home=${dir}`,
    'compare',
  ];
  execFileSync('gradle', args, { cwd: dir, stdio: 'pipe', maxBuffer: 2 ** 28 });
  return JSON.parse(readFileSync(join(dir, 'gradle.json'), 'utf8'));
}

function resolveWithUs(coordinates: string, dir: string): Promise<Outcome> {
  const project = new Project({ name: 'compare', dir });
  const java = project.apply(javaPlugin);
  java.repositories.maven(DEBIAN_REPOSITORY);
  java.dependencies.runtimeOnly(coordinates);
  return pathsOn(project).then(
    (paths) => paths.sort(),
    (error: { code?: string }) => (error.code === 'MODULE_NOT_FOUND' ? 'fails' : Promise.reject(error)),
  );
}

function difference(ours: Outcome, theirs: Outcome) {
  const only = (one: Outcome, other: Outcome) =>
    one === 'fails'
      ? one
      : `has [${one
          .filter((path) => other === 'fails' || !other.includes(path))
          .map((path) => basename(path))
          .join(' ')}]`;
  return `ours ${only(ours, theirs)}; Gradle's, without the rule, ${only(theirs, ours)}`;
}

test(
  "the runtime classpaths of Debian's modules hold the files that Gradle's do",
  { timeout: 600_000 },
  async (context) => {
    need(context, 'gradle', DEBIAN_REPOSITORY);
    const modules = allModules();
    const theirs = resolveWithGradle(modules);
    const dir = scratch();
    const counts = {
      modules: modules.length,
      same: 0,
      sameWithDependencies: 0,
      sameOnceRelocated: 0,
      neitherResolves: 0,
    };
    for (const coordinates of modules) {
      const ours = await resolveWithUs(coordinates, dir);
      const { plain, following } = theirs[coordinates]!;
      expect.soft(ours, coordinates).toEqual(following);
      if (!isDeepStrictEqual(ours, plain)) await context.annotate(`${coordinates}: ${difference(ours, plain)}`);
      if (ours === 'fails') counts.neitherResolves++;
      else counts[isDeepStrictEqual(ours, plain) ? 'same' : 'sameOnceRelocated']++;
      if (ours !== 'fails' && ours.length > 1 && isDeepStrictEqual(ours, plain)) counts.sameWithDependencies++;
    }
    await context.annotate(JSON.stringify(counts));
    expect(counts.sameWithDependencies).toBeGreaterThanOrEqual(100);
  },
);
