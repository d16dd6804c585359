// Compares two moments of a task. One comparison gives both the verdict and its explanation.
import { show } from '../../errors/describe.js';
import { CHANGED_WHILE_RUNNING, type InputFingerprint } from '../fingerprints/input-fingerprint.js';
import type { Implementation } from '../fingerprints/implementation.js';
import { DIRECTORY, type FileState } from '../fingerprints/file-state.js';
import type { TaskSnapshot } from './history.js';

const MOST_FILES_NAMED = 20;

export interface FileChange {
  readonly kind: 'added' | 'changed' | 'removed';
  readonly path: string;
  readonly isDirectory: boolean;
  readonly whileRunning: boolean;
}

export interface Changes {
  /** Empty if nothing differs. */
  readonly reasons: readonly string[];
  /** Set if these are all that differs. */
  readonly inputFiles?: readonly FileChange[];
}

type Groups = readonly (readonly FileState[])[];

export function changesSince(last: TaskSnapshot, now: TaskSnapshot): Changes {
  const inputs = inputChangesSince(last.inputs, now.inputs);
  const others = [...describeCode(last.implementation, now.implementation), ...describeOutputs(last, now)];
  return {
    reasons: [...inputs.reasons, ...others],
    inputFiles: others.length === 0 ? inputs.inputFiles : undefined,
  };
}

export function inputChangesSince(last: InputFingerprint, now: InputFingerprint): Changes {
  const others = describeValues(new Map(last.values), new Map(now.values));
  const { changes, isReordered } = compareFiles(last.files, now.files);
  if (isReordered) others.push('The order of the input files changed.');
  return {
    reasons: [...describeFiles('Input', changes), ...others],
    inputFiles: others.length === 0 ? changes : undefined,
  };
}

/** Whether two lists of groups agree in each file's path and in `field`. */
export function agreeIn(field: 'content' | 'stamp', before: Groups, after: Groups): boolean {
  const isSameFile = (a: FileState, b: FileState): boolean => a.path === b.path && a[field] === b[field];
  const isSameGroup = (a: readonly FileState[], b: readonly FileState[]): boolean =>
    a.length === b.length && a.every((state, index) => isSameFile(state, b[index]!));
  return before.length === after.length && before.every((group, index) => isSameGroup(group, after[index]!));
}

function compareFiles(before: Groups, after: Groups): { changes: FileChange[]; isReordered: boolean } {
  if (agreeIn('content', before, after)) return { changes: [], isReordered: false };

  const was = contentsByPath(before);
  const is = contentsByPath(after);
  const paths = new Set([...is.keys(), ...was.keys()]);
  const changes = [...paths].flatMap((path) => changesAt(path, was.get(path), is.get(path)));

  const isInBoth = ({ path }: FileState): boolean => was.has(path) && is.has(path);
  const orderIn = (groups: Groups): string =>
    groups.flatMap((group, index) => group.filter(isInBoth).map(({ path }) => `${index} ${path}`)).join('\0');
  return { changes, isReordered: orderIn(before) !== orderIn(after) };
}

function contentsByPath(groups: Groups): Map<string, string> {
  return new Map(groups.flat().map((state) => [state.path, state.content]));
}

function changesAt(path: string, was: string | undefined, is: string | undefined): FileChange[] {
  const change = (kind: FileChange['kind'], content: string): FileChange => ({
    kind,
    path,
    isDirectory: content === DIRECTORY,
    whileRunning: was === CHANGED_WHILE_RUNNING,
  });
  if (was === is) return [];
  if (was === undefined) return [change('added', is!)];
  if (is === undefined) return [change('removed', was)];
  if (was === DIRECTORY || is === DIRECTORY) return [change('removed', was), change('added', is)];
  return [change('changed', is)];
}

function describeCode(was: Implementation, is: Implementation): string[] {
  const reasons: string[] = [];
  if (was.library !== is.library) reasons.push(`The version of Slipway changed from ${was.library} to ${is.library}.`);
  if (was.type !== is.type) reasons.push('The type of the task changed.');
  if (was.actions !== is.actions) reasons.push('The actions of the task changed.');
  return reasons;
}

function describeOutputs(last: TaskSnapshot, now: TaskSnapshot): string[] {
  if (last.declaredOutputs.join('\0') !== now.declaredOutputs.join('\0')) {
    return [`The declared outputs changed to: ${now.declaredOutputs.join(', ')}.`];
  }
  return describeFiles('Output', compareFiles([last.outputs], [now.outputs]).changes);
}

function describeValues(was: ReadonlyMap<string, string>, is: ReadonlyMap<string, string>): string[] {
  function whatHappenedTo(name: string): string {
    if (!was.has(name)) return 'was added';
    return is.has(name) ? 'changed' : 'was removed';
  }
  const names = [...new Set([...is.keys(), ...was.keys()])].filter((name) => was.get(name) !== is.get(name));
  return names.map((name) => `Input property '${name}' ${whatHappenedTo(name)}.`);
}

function describeFiles(side: 'Input' | 'Output', changes: readonly FileChange[]): string[] {
  const lines = changes.slice(0, MOST_FILES_NAMED).map((change) => `${side} ${describeFile(change)}.`);
  const rest = changes.length - lines.length;
  if (rest > 0) lines.push(`${rest} more ${side.toLowerCase()} files differ.`);
  return lines;
}

function describeFile({ kind, path, isDirectory, whileRunning }: FileChange): string {
  const subject = `${isDirectory ? 'folder' : 'file'} ${show(path)}`;
  if (whileRunning) return `${subject} changed while the task last ran`;
  return kind === 'changed' ? `${subject} changed` : `${subject} was ${kind}`;
}
