/**
 * Tasks, graphs, projects, file tasks, start scripts and application packaging.
 *
 * @module slipway
 */
export * from './application/public.js';
export * from './builtins/public.js';
export * from './scripts/public.js';

export { Project, type ProjectOptions } from './project/project.js';
export type { PlanOptions, RunOptions } from './project/lifecycle.js';
export type { Plugin } from './project/plugins.js';
export type { TaskClass, TaskType } from './project/registration.js';
export type { TaskSelector } from './project/selection.js';
export type { TaskContainer } from './project/task-container.js';

export { consoleReporter, type ConsoleReporterOptions } from './reports/console-reporter.js';
export { formatDot, formatMermaid } from './reports/diagrams.js';
export { formatProjects, formatProperties, formatTasks, type ReportedProject } from './reports/project-reports.js';
export { formatTaskTree } from './reports/task-tree.js';

export { TaskGraph } from './graph/task-graph.js';
export { BuildError, type BuildFailure, type BuildResult, type TaskOutcome, type TaskResult } from './graph/result.js';
export type { BuildEvent } from './graph/events.js';
export type { ExecuteOptions } from './graph/options.js';

export { DirectoryBuildCache, type DirectoryBuildCacheOptions } from './incremental/directory-build-cache.js';
export { HttpBuildCache, type HttpBuildCacheOptions } from './incremental/http-build-cache.js';
export type { BuildCache, BuildCacheEntry } from './incremental/build-cache.js';

export { Task } from './tasks/task.js';
export type { TaskProvider } from './tasks/task-provider.js';
export type { ProjectInfo } from './tasks/project-info.js';
export type { InputChanges, TaskAction, TaskContext, TaskPredicate } from './tasks/task-context.js';
export type { InputValue, TaskInputs } from './tasks/task-inputs.js';
export type { OutputPath, TaskOutputs } from './tasks/task-outputs.js';
export type { RelationKind, TaskReference, TaskRelation } from './tasks/task-relation.js';

export { FileCollection, type FileProducer, type FileSource } from './files/file-collection.js';
export type { FileContext, Logger, LogLevel } from './files/file-context.js';
export type { FileDetails, FilePattern } from './files/patterns.js';

export { nodeAdapters } from './adapters/node/adapters.js';
export type { Adapters } from './adapters/adapters.js';
export type { ArchiveAdapter, ArchiveEntry } from './adapters/archives.js';
export type { Clock } from './adapters/clock.js';
export type { Environment, Terminal } from './adapters/environment.js';
export type { DirectoryEntry, FileStat, FileSystem, FileType } from './adapters/file-system.js';
export type { HttpAdapter, HttpRequest, HttpResponse } from './adapters/http.js';
export type { ServerOptions } from './adapters/http-endpoint.js';
export type { ProcessAdapter, ProcessRequest, ProcessResult } from './adapters/processes.js';

export { SlipwayError } from './errors/slipway-error.js';
export { CircularDependencyError } from './errors/circular-dependency-error.js';
export { StopActionError, StopExecutionError } from './errors/control-flow.js';
