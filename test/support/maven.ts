// Makes POMs, folders of modules and the projects that use them.
import { basename } from 'node:path';
import { Project, type RunOptions } from 'slipway';
import { javaPlugin, type JavaExtension } from 'slipway/java';
import { scratch } from './scratch.js';

export const DEBIAN_REPOSITORY = '/usr/share/maven-repo';

export type Files = Record<string, string | Uint8Array>;

export const tag = (name: string, ...content: string[]) => `<${name}>${content.join('')}</${name}>`;

/** The elements for `group:name[:version]`. */
export function gav(coordinates: string) {
  const [group, name, version] = coordinates.split(':');
  const parts = Object.entries({ groupId: group, artifactId: name, version });
  return parts.map(([element, text]) => (text ? tag(element, text) : '')).join('');
}

export const dep = (coordinates: string, ...more: string[]) => tag('dependency', gav(coordinates), ...more);

/** Each dependency is given as coordinates, or as an element from {@link dep}. */
export const deps = (...dependencies: string[]) =>
  tag('dependencies', ...dependencies.map((text) => (text.startsWith('<') ? text : dep(text))));

export const managed = (...dependencies: string[]) => tag('dependencyManagement', deps(...dependencies));

export const excluding = (...modules: string[]) =>
  tag('exclusions', ...modules.map((module) => tag('exclusion', gav(module))));

export const parent = (coordinates: string) => tag('parent', gav(coordinates));

export const properties = (values: Record<string, string>) =>
  tag('properties', ...Object.entries(values).map(([name, value]) => tag(name, value)));

export const profile = (activation: string, ...content: string[]) =>
  tag('profile', tag('id', 'p'), tag('activation', activation), ...content);

export const pomText = (coordinates: string, ...content: string[]) =>
  tag('project', tag('modelVersion', '4.0.0'), gav(coordinates), ...content);

/** The path of a module's files in a repository, less their ending. */
export function stem(coordinates: string) {
  const [group, name, version] = coordinates.split(':') as [string, string, string];
  return `${group.replaceAll('.', '/')}/${name}/${version}/${name}-${version}`;
}

/** A module's POM, and a stand-in for its jar. */
export function module(coordinates: string, ...content: string[]): Files {
  return {
    [`${stem(coordinates)}.pom`]: pomText(coordinates, ...content),
    [`${stem(coordinates)}.jar`]: `jar of ${coordinates}`,
  };
}

export function pomOnly(coordinates: string, ...content: string[]): Files {
  return { [`${stem(coordinates)}.pom`]: pomText(coordinates, tag('packaging', 'pom'), ...content) };
}

/** Modules without dependencies, in the group `g`. */
export const versionsOf = (name: string, ...versions: string[]) =>
  versions.map((version) => module(`g:${name}:${version}`));

/** A scratch folder that holds the modules. */
export const repository = (...modules: Files[]) => scratch(Object.assign({}, ...modules));

/** A Java project in a scratch folder, with a download cache of its own. */
export function javaProject(files: Files = {}, options: { name?: string; parent?: Project } = {}) {
  const project = new Project({ name: 'app', version: '1.0', dir: scratch(files), ...options });
  const java = project.apply(javaPlugin);
  java.repositories.cacheDir = scratch();
  return { project, java, dir: project.dir };
}

/** A project that looks for modules in a folder of the given ones. */
export function projectUsing(...modules: Files[]) {
  const made = javaProject();
  made.java.repositories.maven(repository(...modules));
  return made;
}

type ClasspathPicker = (sets: JavaExtension['sourceSets']) => JavaExtension['sourceSets']['main']['output'];

/** The paths on a classpath, as a task sees them. It rejects with the task's own error. */
export async function pathsOn(
  project: Project,
  pick: ClasspathPicker = (sets) => sets.main.runtimeDependencies,
  options?: RunOptions,
) {
  const files = pick(project.apply(javaPlugin).sourceSets);
  let paths: string[] = [];
  const task = project.tasks.create(`list${project.tasks.names.length}`);
  task.dependsOn(files).doLast(async (context) => {
    paths = await files.paths(context);
  });
  await project.run([task], options).catch((error: Error) => Promise.reject(error.cause ?? error));
  return paths;
}

/** The names of the files on a classpath, without `.jar`. */
export async function jarsOn(...args: Parameters<typeof pathsOn>) {
  return (await pathsOn(...args)).map((path) => basename(path).replace(/\.jar$/, ''));
}

/** The runtime jars for some coordinates, from a folder of modules. */
export function resolved(wanted: string | string[], ...modules: Files[]) {
  const { project, java } = projectUsing(...modules);
  java.dependencies.implementation(...[wanted].flat());
  return jarsOn(project);
}

/** The same, with the warnings of the run. */
export async function warnedOf(wanted: string | string[], ...modules: Files[]) {
  const { project, java } = projectUsing(...modules);
  java.dependencies.implementation(...[wanted].flat());
  const warnings: string[] = [];
  const onEvent = (event) => event.level === 'warn' && warnings.push(event.message);
  return { jars: await jarsOn(project, undefined, { onEvent }), warnings };
}

/** The error that a promise rejects with; for a build, that of the task which failed. */
export async function failure(promise: Promise<unknown>) {
  const error = await promise.then(
    () => Promise.reject(new Error('It did not fail.')),
    (thrown: Error) => thrown,
  );
  return (error.name === 'BuildError' ? error.cause : error) as Error & { code: string };
}
