// Compares two moments of a task. One comparison gives both the verdict and its explanation.
import type { SuccessRecord } from './history.js';
import { CHANGED_WHILE_RUNNING, type InputFingerprint } from '../fingerprints/input-fingerprint.js';
import { DIRECTORY, type FileState } from '../fingerprints/workspace.js';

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

export function changesSince(last: SuccessRecord, now: Omit<SuccessRecord, 'isClean'>): Changes {
  const reasons: string[] = [];
  const [was, is] = [last.implementation, now.implementation];
  if (was.library !== is.library) reasons.push(`The version of Slipway changed from ${was.library} to ${is.library}.`);
  if (was.type !== is.type) reasons.push('The type of the task changed.');
  if (was.actions !== is.actions) reasons.push('The actions of the task changed.');
  if (last.declaredOutputs.join('\0') !== now.declaredOutputs.join('\0')) {
    reasons.push(`The declared outputs changed to: ${now.declaredOutputs.join(', ')}.`);
  } else {
    reasons.push(...describe('Output', compareFiles([last.outputs], [now.outputs]).changes));
  }
  const inputs = inputChangesSince(last.inputs, now.inputs);
  return { reasons: [...inputs.reasons, ...reasons], inputFiles: reasons.length === 0 ? inputs.inputFiles : undefined };
}

export function inputChangesSince(last: InputFingerprint, now: InputFingerprint): Changes {
  const reasons =
    last.values.length + now.values.length === 0 ? [] : describeValues(new Map(last.values), new Map(now.values));
  const { changes, isReordered } = compareFiles(last.files, now.files);
  if (isReordered) reasons.push('The order of the input files changed.');
  return {
    reasons: [...describe('Input', changes), ...reasons],
    inputFiles: reasons.length === 0 ? changes : undefined,
  };
}

function describeValues(was: ReadonlyMap<string, string>, is: ReadonlyMap<string, string>): string[] {
  const names = [...new Set([...is.keys(), ...was.keys()])].filter((name) => was.get(name) !== is.get(name));
  return names.map(
    (name) => `Input property '${name}' ${!was.has(name) ? 'was added' : is.has(name) ? 'changed' : 'was removed'}.`,
  );
}

type Groups = readonly (readonly FileState[])[];

/** Whether two lists of groups agree in each file's path and in `field`. */
export function agreeIn(field: 'content' | 'stamp', before: Groups, after: Groups): boolean {
  const same = (a: FileState, b: FileState): boolean => a.path === b.path && a[field] === b[field];
  return (
    before.length === after.length &&
    before.every(
      (group, g) => group.length === after[g]!.length && group.every((state, i) => same(state, after[g]![i]!)),
    )
  );
}

function compareFiles(before: Groups, after: Groups): { changes: FileChange[]; isReordered: boolean } {
  if (agreeIn('content', before, after)) return { changes: [], isReordered: false };
  const contents = (groups: Groups): Map<string, string> =>
    new Map(groups.flat().map((state) => [state.path, state.content]));
  const [was, is] = [contents(before), contents(after)];
  const changes: FileChange[] = [];
  for (const path of new Set([...is.keys(), ...was.keys()])) {
    const [old, current] = [was.get(path), is.get(path)];
    if (old === current) continue;
    const add = (kind: FileChange['kind'], content: string): unknown =>
      changes.push({ kind, path, isDirectory: content === DIRECTORY, whileRunning: old === CHANGED_WHILE_RUNNING });
    if (old !== undefined && current !== undefined && old !== DIRECTORY && current !== DIRECTORY) {
      add('changed', current);
    } else {
      if (old !== undefined) add('removed', old);
      if (current !== undefined) add('added', current);
    }
  }
  const commonOrder = (groups: Groups): string =>
    groups
      .flatMap((group, g) =>
        group.filter(({ path }) => was.has(path) && is.has(path)).map(({ path }) => `${g} ${path}`),
      )
      .join('\0');
  return { changes, isReordered: commonOrder(before) !== commonOrder(after) };
}

function describe(side: 'Input' | 'Output', changes: readonly FileChange[]): string[] {
  const lines = changes.slice(0, MOST_FILES_NAMED).map(({ kind, path, isDirectory, whileRunning }) => {
    const what = whileRunning ? 'changed while the task last ran' : kind === 'changed' ? kind : `was ${kind}`;
    return `${side} ${isDirectory ? 'folder' : 'file'} '${path}' ${what}.`;
  });
  return changes.length > lines.length
    ? [...lines, `${changes.length - lines.length} more ${side.toLowerCase()} files differ.`]
    : lines;
}
