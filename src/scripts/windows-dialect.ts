// How a batch file spells paths and options.
import { finishBatchFile } from './batch-lines.js';
import { BatchWordWriter, defaultVariable } from './batch-words.js';
import type { Dialect } from './dialect.js';
import { WindowsJvmOptEscapeHandler } from './escape-handler.js';
import { windowsTemplate } from './windows-template.js';

export const WINDOWS: Dialect = {
  platform: 'windows',
  separator: '\\',
  listSeparator: ';',
  // Special characters, save a last `*`, which is Java's wildcard; and the names of devices.
  forbiddenInPath: /["<>|:?\\]|\*(?!$)|(^|\/)(con|prn|aux|nul|com[1-9]|lpt[1-9])([./]|$)/i,
  forbiddenInComment: /[^\w .+-]/g,
  defaultTemplate: windowsTemplate,
  newEscapeHandler: () => new WindowsJvmOptEscapeHandler(),
  newWordWriter: () => new BatchWordWriter(),
  defaultVariable,
  finish: finishBatchFile,
};
