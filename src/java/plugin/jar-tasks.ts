// The tasks that build the jars of a Java project. Each is part of `assemble`.
import { applicationPlugin } from '../../application/plugins/application-plugin.js';
import type { FileSource } from '../../files/file-collection.js';
import type { Project } from '../../project/project.js';
import type { TaskProvider } from '../../tasks/task-provider.js';
import { FatJar } from '../jars/fat-jar.js';
import { Jar } from '../jars/jar.js';
import type { Attribute } from '../../jars/manifest.js';
import type { SourceSet } from './source-set.js';

/** The caller gives it its content. */
export function registerMainJar(project: Project): TaskProvider<Jar> {
  const jar = project.tasks.register('jar', Jar, (task) => {
    task.group = 'build';
    task.description = 'Builds the jar of the main classes and resources.';
    task.archiveClassifier = '';
  });
  return assembled(project, jar);
}

export function registerSourcesJar(project: Project, main: SourceSet): TaskProvider<Jar> {
  const sourcesJar = project.tasks.register('sourcesJar', Jar, (task) => {
    task.group = 'build';
    task.description = 'Builds the jar of the main sources.';
    task.archiveClassifier = 'sources';
    task.from(() => [main.foldersIn('javaDirs'), main.foldersIn('resourceDirs')]);
  });
  return assembled(project, sourcesJar);
}

/** `classpath` holds the project's own jar and what that needs to run. */
export function registerFatJar(project: Project, classpath: FileSource): TaskProvider<FatJar> {
  const mainJar = (): Jar => project.tasks.get('jar', Jar);
  const fatJar = project.tasks.register('fatJar', FatJar, (task) => {
    task.group = 'build';
    task.description = 'Builds one jar of the project and all that it needs to run.';
    task.archiveClassifier = 'all';
    task.classpath.from(classpath);
    task.inheritManifest({
      jar: () => project.file(mainJar().archiveFile),
      attributes: () => [...applicationAttributes(project), ...mainJar().manifestAttributes()],
    });
  });
  return assembled(project, fatJar);
}

function applicationAttributes(project: Project): Attribute[] {
  const mainClass = project.findExtension(applicationPlugin)?.mainClass;
  return mainClass ? [['Main-Class', mainClass]] : [];
}

function assembled<T extends Jar>({ tasks }: Project, jar: TaskProvider<T>): TaskProvider<T> {
  tasks.named('assemble').configure((assemble) => assemble.dependsOn(jar));
  return jar;
}
