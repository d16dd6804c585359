import { join } from 'node:path';
import { applicationPlugin } from '../../application/plugins/application-plugin.js';
import { basePlugin } from '../../builtins/base-plugin.js';
import { treeReport } from '../../maven/resolution/reports.js';
import { checkProject, type Project } from '../../project/project.js';
import { JavaCompile } from '../compile/java-compile.js';
import { JavaSourceTask } from '../compile/java-source-task.js';
import { Javadoc } from '../compile/javadoc.js';
import { classpathGraph, lockClasspaths } from '../dependencies/classpath.js';
import { sessionPlugin } from '../dependencies/session.js';
import { Test } from '../junit/test.js';
import { publishProject } from '../publishing/publish-project.js';
import { JavaExtension } from './java-extension.js';

/**
 * Builds a Java project. It adds `compileJava`, `processResources`, `classes`, their test counterparts, `jar`,
 * `javadoc`, `test`, `dependencies`, `lockDependencies`, `publish` and the tasks of `basePlugin`. With
 * `applicationPlugin`, applied before or after, the jar and its runtime dependencies go into the distribution.
 *
 * @example
 * ```ts
 * const java = project.apply(javaPlugin);
 * java.repositories.maven('/usr/share/maven-repo');
 * java.dependencies.implementation('com.google.guava:guava:31.1-jre');
 * await project.run(['build']);
 * ```
 */
export function javaPlugin(project: Project): JavaExtension {
  checkProject('javaPlugin', project);

  project.apply(basePlugin);
  project.root.apply(sessionPlugin);
  const java = new JavaExtension(project, (other) => other.findExtension(javaPlugin)?.model);

  shareSettingsWithTasks(project, java);
  registerSourceTasks(project, java);
  registerDependencyTasks(project, java);
  registerPublishTask(project, java);
  project.tasks.named('compileJava', JavaCompile).configure((task) => task.warnOfSlipsIn(java.sourceSets));
  project.withPlugin(applicationPlugin, (app) => {
    app.classpath.from(java.model.jar, java.sourceSets.main.runtimeDependencies);
  });
  return java;
}

/** A task follows the project's settings unless it has its own. */
function shareSettingsWithTasks({ tasks }: Project, java: JavaExtension): void {
  tasks.configureEach(JavaSourceTask, (task) => {
    task.release ??= () => java.release;
    task.encoding ??= () => java.encoding;
    task.javaHome ??= java.model.javaHome;
  });
  tasks.configureEach(Test, (task) => {
    task.javaHome ??= java.model.javaHome;
  });
}

function registerSourceTasks(project: Project, { sourceSets: { main, test } }: JavaExtension): void {
  const { tasks } = project;
  tasks.register('javadoc', Javadoc, (task) => {
    task.group = 'documentation';
    task.description = 'Writes the documentation of the main sources.';
    task.source.from(main.javaSources);
    task.classpath.from(main.output, main.compileClasspath);
    task.destinationDir = () => join(project.buildDir, 'docs', 'javadoc');
    task.title ??= () => [project.name, project.version, 'API'].filter(Boolean).join(' ');
  });

  tasks.register('test', Test, (task) => {
    task.group = 'verification';
    task.description = 'Runs the tests.';
    task.testClassesDirs.from(test.output);
    task.classpath.from(test.runtimeClasspath);
  });
  tasks.named('check').configure((task) => task.dependsOn('test'));
}

function registerDependencyTasks({ tasks }: Project, { model, sourceSets }: JavaExtension): void {
  tasks.register('dependencies', (task) => {
    task.group = 'help';
    task.description = 'Shows what is on each classpath.';
    task.doLast(async (context) => {
      for (const definition of sourceSets.classpaths) {
        const graph = await classpathGraph(context, model, definition);
        const hasDependencies = graph.length > 1;
        if (hasDependencies) context.logger.quiet(`${definition.name} of ${treeReport(graph)}`);
      }
    });
  });

  tasks.register('lockDependencies', (task) => {
    task.group = 'build';
    task.description = 'Pins the version and the digest of every module.';
    // Tasks that follow it in a request must see the new lock file.
    task.exclusive = true;
    task.doLast((context) => lockClasspaths(context, model, sourceSets.classpaths));
  });
}

function registerPublishTask({ tasks }: Project, java: JavaExtension): void {
  tasks.register('publish', (task) => {
    task.group = 'publishing';
    task.description = 'Publishes the jar and its POM to Maven repositories.';
    task.dependsOn(() => [...java.publishedJars.values()]).shouldRunAfter('check');
    task.doLast((context) =>
      publishProject(context, java.model, {
        addresses: java.publishing.addresses,
        jars: [...java.publishedJars].map(([classifier, jar]) => ({ classifier, path: jar.get().archiveFile })),
        runtime: java.sourceSets.main.classpaths.runtime,
      }),
    );
  });
}
