/**
 * Tasks, graphs, projects, file tasks, start scripts and application packaging.
 *
 * @module slipway
 */
export { ApplicationDistributionSpec, type JavaLauncher } from './application/jvm/application-spec.js';
export type { ApplicationClasspathSpec } from './application/jvm/classpath-spec.js';
export { CreateNodeStartScripts, CreateStartScripts } from './application/plugins/create-start-scripts.js';
export { DistributionSpec } from './application/distribution/distribution-spec.js';
export { distributionPlugin, type Distributions } from './application/plugins/distributions.js';
export { NodeApplicationDistributionSpec, type NodeLauncher } from './application/node/node-application-spec.js';
export { applicationPlugin } from './application/plugins/application-plugin.js';
export { nodeApplicationPlugin } from './application/plugins/node-application-plugin.js';
export type { Launcher, ProgramDistributionSpec } from './application/program/program-spec.js';
export type { StartScriptsSpec } from './application/program/start-scripts-spec.js';
export type { StartScriptsTask } from './application/program/start-scripts-task.js';

export { basePlugin } from './builtins/base-plugin.js';
export { Copy } from './builtins/files/copy.js';
export { Delete } from './builtins/files/delete.js';
export { Exec } from './builtins/processes/exec.js';
export { JavaExec } from './builtins/processes/java-exec.js';
export { Service } from './builtins/processes/service.js';
export { runProgram, type ProgramOptions, type ProgramResult } from './builtins/processes/run-program.js';
export { Sync } from './builtins/files/sync.js';
export { Tar } from './builtins/files/tar.js';
export { WriteProperties } from './builtins/files/write-properties.js';
export { Zip } from './builtins/files/zip.js';
export { ArchiveTask } from './builtins/files/archive-task.js';
export type { CopyTask } from './builtins/files/copy-task.js';
export type { FolderTask } from './builtins/files/folder-task.js';
export type { Computed } from './tasks/per-run.js';
export type { Argument, ProcessTask } from './builtins/processes/process-task.js';
export type { OutputListener } from './builtins/processes/process-output.js';
export type { SettingValue } from './tasks/task-settings.js';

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

export { TaskGraph } from './run/task-graph.js';
export {
  BuildError,
  type BuildFailure,
  type BuildResult,
  type TaskOutcome,
  type TaskResult,
} from './results/result.js';
export type { BuildEvent } from './results/events.js';
export type { ExecuteOptions } from './run/options.js';

export { DirectoryBuildCache, type DirectoryBuildCacheOptions } from './incremental/cache/directory-build-cache.js';
export { HttpBuildCache, type HttpBuildCacheOptions } from './incremental/cache/http-build-cache.js';
export type { BuildCache, BuildCacheEntry } from './incremental/cache/build-cache.js';

export { Task } from './tasks/task.js';
export type { TaskProvider } from './tasks/task-provider.js';
export type { ProjectInfo } from './tasks/project-info.js';
export type { InputChanges, TaskAction, TaskContext, TaskPredicate } from './tasks/task-context.js';
export type { InputValue, TaskInputs } from './tasks/task-inputs.js';
export type { OutputPath, TaskOutputs } from './tasks/task-outputs.js';
export type { RelationKind, TaskReference } from './tasks/task-reference.js';
export type { TaskRelation } from './tasks/task-relation.js';

export { FileCollection, type FileProducer, type FileSource } from './files/file-collection.js';
export { CopySpec } from './copy/copy-spec.js';
export type { FileCopyDetails } from './copy/draft.js';
export type { CopyEntry } from './copy/copy-entry.js';
export type { FileContent } from './copy/spec-node.js';
export type { CopySettings, DuplicatesStrategy } from './copy/settings.js';
export type { ExpandOptions } from './copy/expand.js';
export type { Lazy } from './files/lazy.js';
export type { TextFilter } from './copy/text-filters.js';
export type { FileContext, Logger, LogLevel } from './files/file-context.js';
export type { FileDetails, FilePattern } from './files/patterns.js';

export type {
  JavaAppStartScriptGenerationDetails,
  NodeAppStartScriptGenerationDetails,
  StartScriptDetails,
} from './scripts/details.js';
export type { ScriptPlatform } from './scripts/dialect.js';
export {
  EscapeHandler,
  UnixJvmOptEscapeHandler,
  WindowsJvmOptEscapeHandler,
  type EscapeHandlerAware,
} from './scripts/escape-handler.js';
export {
  UnixNodeStartScriptGenerator,
  UnixStartScriptGenerator,
  WindowsNodeStartScriptGenerator,
  WindowsStartScriptGenerator,
} from './scripts/generators.js';
export {
  appHome,
  arg,
  env,
  resolveOption,
  type LaunchArgument,
  type LaunchOption,
  type LaunchPart,
} from './scripts/launch-argument.js';
export { ScriptGenerator, type ScriptGenerationDetails, type Writer } from './scripts/script-generator.js';
export type { ScriptPlace, StartScriptGenerator } from './scripts/start-script-generator.js';

export { nodeAdapters } from './adapters/node/adapters.js';
export type { Adapters } from './adapters/adapters.js';
export type { ArchiveAdapter, ArchiveEncoders } from './adapters/archives.js';
export type { ArchiveEntry } from './archives/entry.js';
export type { Clock } from './adapters/clock.js';
export type { Environment, Terminal } from './adapters/environment.js';
export type { DirectoryEntry, FileStat, FileSystem, FileType } from './adapters/file-system.js';
export type { HttpAdapter, HttpRequest, HttpResponse } from './adapters/http.js';
export type { ServerOptions } from './http/endpoint.js';
export type { ProcessAdapter, ProcessRequest, ProcessResult } from './adapters/processes.js';

export { SlipwayError } from './errors/slipway-error.js';
export { CircularDependencyError } from './errors/circular-dependency-error.js';
export { StopActionError, StopExecutionError } from './errors/control-flow.js';
