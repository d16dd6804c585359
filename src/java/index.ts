/**
 * Java projects: compiling, testing, jars, and Maven repositories.
 *
 * @module slipway/java
 */
export { javaPlugin } from './plugin/java-plugin.js';
export type { Dependency, DependencyOptions } from './dependencies/declarations.js';
export type { Dependencies } from './dependencies/dependencies.js';
export type { DependencyReportOptions, JavaExtension } from './plugin/java-extension.js';
export type { Publishing } from './publishing/publishing.js';
export type { Repositories } from './dependencies/repositories.js';
export type { TargetMachine } from './dependencies/target-machine.js';
export type { SourceSet } from './plugin/source-set.js';
export type { SourceSets } from './plugin/source-sets.js';

export { FatJar } from './jars/fat-jar.js';
export { Jar } from './jars/jar.js';
export { JavaCompile } from './compile/java-compile.js';
export type { JavaSourceTask } from './compile/java-source-task.js';
export { Javadoc } from './compile/javadoc.js';
export { Jlink } from './runtime/jlink.js';
export { Test } from './junit/test.js';
