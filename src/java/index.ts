/**
 * Java projects: compiling, testing, jars, and Maven repositories.
 *
 * @module slipway/java
 */
export { javaPlugin } from './java-plugin.js';
export type { Dependency, DependencyOptions } from './declarations.js';
export type { Dependencies } from './dependencies.js';
export type { DependencyReportOptions, JavaExtension } from './java-extension.js';
export type { Publishing } from './publishing.js';
export type { Repositories } from './repositories.js';
export type { SourceSet, SourceSets } from './source-set.js';

export { FatJar } from './fat-jar.js';
export { Jar } from './jar.js';
export { JavaCompile } from './java-compile.js';
export type { JavaSourceTask } from './java-source-task.js';
export { Javadoc } from './javadoc.js';
export { Test } from './test.js';
