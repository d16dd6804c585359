export { CopySpec } from '../files/copy-spec.js';
export type { FileCopyDetails } from '../files/copy-draft.js';
export type { CopyEntry } from '../files/copy-entry.js';
export type { FileContent } from '../files/copy-resolve.js';
export type { CopySettings, DuplicatesStrategy } from '../files/copy-settings.js';
export type { ExpandOptions } from '../files/expand.js';
export type { Lazy } from '../files/lazy.js';
export type { TextFilter } from '../files/text-filters.js';

export { basePlugin } from './base-plugin.js';
export { Copy } from './copy.js';
export { Delete } from './delete.js';
export { Exec } from './exec.js';
export { JavaExec } from './java-exec.js';
export { Sync } from './sync.js';
export { Tar } from './tar.js';
export { WriteProperties } from './write-properties.js';
export { Zip } from './zip.js';

export { ArchiveTask } from './archive-task.js';
export type { CopyTask } from './copy-task.js';
export type { FolderTask } from './folder-task.js';
export type { Computed } from './per-run.js';
export type { Argument, ProcessTask } from './process-task.js';
export type { OutputListener } from './run-process.js';
export type { SettingValue } from './task-settings.js';
