// Resolves every module of Debian's Maven repository, with us and with Debian's Gradle, and compares the classpaths.
// Gradle 4 does not follow a relocation to another version of the same module, and says so. So it resolves each module
// twice: as it is, and with a rule that does follow those.
import { execFileSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { Project } from 'slipway';
import { javaPlugin } from 'slipway/java';
import { expect, test } from 'vitest';
import { DEBIAN_REPOSITORY, pathsOn } from '../../support/maven.js';
import { need } from '../../support/programs.js';
import { scratch } from '../../support/scratch.js';

const BUILD = `
apply plugin: 'java'
repositories { maven { url 'file:${DEBIAN_REPOSITORY}' } }

def moved = [:]
file('modules.txt').eachLine { coordinates ->
  def (group, name, version) = coordinates.split(':')
  def text = file("${DEBIAN_REPOSITORY}/\${group.replace('.', '/')}/$name/$version/$name-\${version}.pom").text
  def to = text.contains('<relocation') ? new XmlSlurper().parseText(text).distributionManagement.relocation : null
  def keepsItsName = to && to.groupId.text() in ['', group] && to.artifactId.text() in ['', name]
  if (keepsItsName) moved[coordinates] = to.version.text()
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
    def causes = [failure]
    while (causes.last().cause) causes << causes.last().cause
    causes.last().message.contains('Unable to resolve version for dependency') ? 'unreadable' : 'fails'
  }
}

task compare {
  doLast {
    def results = file('modules.txt').readLines().collectEntries {
      [it, [plain: outcome(it, [:]), following: outcome(it, moved)]]
    }
    file('gradle.json').text = groovy.json.JsonOutput.toJson(results)
  }
}`;

/** The sorted files of a classpath. */
type Outcome = string[] | 'fails' | 'unreadable';

/** The coordinates of each `<group…>/<name>/<version>/<name>-<version>.pom`. */
function allModules() {
  const modules: string[] = [];
  for (const path of readdirSync(DEBIAN_REPOSITORY, { recursive: true, encoding: 'utf8' })) {
    const parts = path.split('/');
    const [name, version, file] = parts.slice(-3);
    if (file === `${name}-${version}.pom`) modules.push(`${parts.slice(0, -3).join('.')}:${name}:${version}`);
  }
  return modules.sort();
}

function resolveWithGradle(modules: string[]): Record<string, { plain: Outcome; following: Outcome }> {
  const dir = scratch({ 'build.gradle': BUILD, 'settings.gradle': '', 'modules.txt': modules.join('\n') });
  const ownHome = ['--gradle-user-home', join(dir, 'home'), `-Duser.home=${dir}`];
  const args = ['--offline', '--no-daemon', '--quiet', ...ownHome, 'compare'];
  execFileSync('gradle', args, { cwd: dir, stdio: 'pipe', maxBuffer: 2 ** 28 });
  return JSON.parse(readFileSync(join(dir, 'gradle.json'), 'utf8'));
}

async function resolveWithUs(coordinates: string, dir: string): Promise<Outcome> {
  const project = new Project({ name: 'compare', dir });
  const java = project.apply(javaPlugin);
  java.repositories.maven(DEBIAN_REPOSITORY);
  java.dependencies.runtimeOnly(coordinates);
  try {
    return (await pathsOn(project)).sort();
  } catch (error) {
    if ((error as { code?: string }).code === 'MODULE_NOT_FOUND') return 'fails';
    throw error;
  }
}

/** What one outcome has and the other lacks. */
function surplus(one: Outcome, other: Outcome) {
  if (typeof one === 'string') return one;
  const paths = typeof other === 'string' ? one : one.filter((path) => !other.includes(path));
  return `has [${paths.map((path) => basename(path)).join(' ')}]`;
}

test("Debian's modules have the runtime classpaths that Gradle gives them", { timeout: 600_000 }, async (context) => {
  need(context, 'gradle', DEBIAN_REPOSITORY);
  const modules = allModules();
  const theirs = resolveWithGradle(modules);
  const dir = scratch();
  const counts = { same: 0, sameWithDependencies: 0, sameOnceRelocated: 0, neitherResolves: 0 };

  for (const coordinates of modules) {
    const ours = await resolveWithUs(coordinates, dir);
    const { plain, following } = theirs[coordinates]!;
    // Gradle 4 refuses a POM in which even a dependency of its tests has no version.
    if (following === 'unreadable') continue;
    expect.soft(ours, coordinates).toEqual(following);

    const isSame = isDeepStrictEqual(ours, plain);
    if (!isSame) {
      const difference = `ours ${surplus(ours, plain)}; Gradle's, without the rule, ${surplus(plain, ours)}`;
      await context.annotate(`${coordinates}: ${difference}`);
    }
    if (ours === 'fails') {
      counts.neitherResolves++;
    } else if (isSame) {
      counts.same++;
      if (ours.length > 1) counts.sameWithDependencies++;
    } else {
      counts.sameOnceRelocated++;
    }
  }

  await context.annotate(JSON.stringify({ modules: modules.length, ...counts }));
  expect(counts.sameWithDependencies).toBeGreaterThanOrEqual(100);
});
