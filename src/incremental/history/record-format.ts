// A task's record as text: a line with the format's version and a checksum, then JSON.
import { digestOf } from '../../bytes/digest.js';
import type { InputFingerprint } from '../fingerprints/input-fingerprint.js';
import type { FileState } from '../fingerprints/workspace.js';
import type { SuccessRecord, TaskRecord } from './history.js';

const HEADER = 'slipway-history 1 ';

type SavedFile = [path: string, content: string, stamp: string];

interface SavedSuccess extends Omit<SuccessRecord, 'inputs' | 'outputs'> {
  readonly values: InputFingerprint['values'];
  readonly inputs: SavedFile[][];
  readonly outputs: SavedFile[];
}

interface Saved {
  readonly owned: readonly string[];
  readonly success?: SavedSuccess;
}

export function encodeRecord({ owned, success }: TaskRecord): string {
  const saved: Saved = { owned, success: success && encodeSuccess(success) };
  const json = JSON.stringify(saved);
  return `${HEADER}${digestOf(json)}\n${json}`;
}

/** Gives nothing for text that is damaged, or in an unknown format. */
export function decodeRecord(text: string): { record: TaskRecord; checksum: string } | undefined {
  const lineEnd = text.indexOf('\n');
  const checksum = text.slice(HEADER.length, lineEnd);
  const json = text.slice(lineEnd + 1);
  if (!text.startsWith(HEADER) || checksum !== digestOf(json)) return undefined;

  const { owned, success } = JSON.parse(json) as Saved;
  return { record: { owned, success: success && decodeSuccess(success) }, checksum };
}

function encodeSuccess({ inputs, outputs, ...rest }: SuccessRecord): SavedSuccess {
  return {
    ...rest,
    values: inputs.values,
    inputs: inputs.files.map((group) => group.map(encodeFile)),
    outputs: outputs.map(encodeFile),
  };
}

function decodeSuccess({ values, inputs, outputs, ...rest }: SavedSuccess): SuccessRecord {
  return {
    ...rest,
    inputs: { values, files: inputs.map((group) => group.map(decodeFile)) },
    outputs: outputs.map(decodeFile),
  };
}

function encodeFile({ path, content, stamp }: FileState): SavedFile {
  return [path, content, stamp];
}

function decodeFile(saved: SavedFile): FileState {
  return { path: saved[0], content: saved[1], stamp: saved[2] };
}
