// A task's record as text: a line with the format's version and a checksum, then JSON.
import { digestOf } from '../../bytes/digest.js';
import type { InputFingerprint } from '../fingerprints/input-fingerprint.js';
import type { FileState } from '../fingerprints/file-state.js';
import type { SuccessRecord, TaskRecord } from './history.js';

const HEADER = /^slipway-history ([12]) ([0-9a-f]{64})\n/;

type SavedFile = [path: string, content: string, stamp: string];

interface SavedSuccess extends Omit<SuccessRecord, 'inputs' | 'outputs'> {
  readonly values: InputFingerprint['values'];
  readonly inputs: SavedFile[][];
  readonly outputs: SavedFile[];
}

/** Version 1 has only `owned` and `success`. */
interface Saved {
  readonly owned: readonly string[];
  readonly adopted?: readonly string[];
  readonly left?: SavedFile[];
  readonly isRunning?: boolean;
  readonly success?: SavedSuccess;
}

export function encodeRecord(record: TaskRecord): { text: string; checksum: string } {
  const { version, owned, adopted, left, isRunning, success } = record;
  const saved: Saved = {
    owned,
    adopted,
    left: left.map(encodeFile),
    isRunning,
    success: success && encodeSuccess(success),
  };
  const json = JSON.stringify(saved);
  const checksum = digestOf(json);
  return { text: `slipway-history ${version} ${checksum}\n${json}`, checksum };
}

/** The checksum that the text claims to have, which tells one record from another. */
export function checksumIn(text: string): string | undefined {
  return HEADER.exec(text)?.[2];
}

/** Gives nothing for text that is damaged, in an unknown format, or of another shape. */
export function decodeRecord(text: string): { record: TaskRecord; checksum: string } | undefined {
  const [header = '', version, checksum] = HEADER.exec(text) ?? [];
  const json = text.slice(header.length);
  const saved = checksum === digestOf(json) ? parse(json) : undefined;
  if (!saved || !hasItsShape(saved)) return undefined;

  const { owned, adopted = [], left = [], isRunning, success } = saved;
  const record: TaskRecord = {
    version: version === '1' ? 1 : 2,
    owned,
    adopted,
    left: left.map(decodeFile),
    isRunning,
    success: success && decodeSuccess(success),
  };
  return { record, checksum: checksum! };
}

function parse(json: string): Saved | undefined {
  try {
    return JSON.parse(json) as Saved;
  } catch {
    return undefined;
  }
}

function hasItsShape({ owned, adopted = [], left = [], success }: Saved): boolean {
  if (!isTexts(owned) || !isTexts(adopted) || !isFiles(left)) return false;
  if (success === undefined) return true;
  if (success === null) return false;

  const { implementation, declaredOutputs, values, inputs, outputs } = success;
  return (
    isTexts([implementation?.library, implementation?.type, implementation?.actions]) &&
    isTexts(declaredOutputs) &&
    isListOf(values, (value) => isTexts(value) && value.length === 2) &&
    isListOf(inputs, isFiles) &&
    isFiles(outputs)
  );
}

function isListOf(value: unknown, isItem: (item: unknown) => boolean): boolean {
  return Array.isArray(value) && value.every(isItem);
}

function isTexts(value: unknown): value is string[] {
  return isListOf(value, isText);
}

function isText(value: unknown): boolean {
  return typeof value === 'string';
}

function isFiles(value: unknown): boolean {
  return isListOf(value, isFile);
}

function isFile(file: unknown): boolean {
  return Array.isArray(file) && isText(file[0]) && isText(file[1]) && isText(file[2]);
}

function encodeSuccess({ inputs, outputs, ...rest }: SuccessRecord): SavedSuccess {
  return {
    ...rest,
    values: inputs.values,
    inputs: inputs.files.map((group) => group.map(encodeFile)),
    outputs: outputs.map(encodeFile),
  };
}

function decodeSuccess({
  implementation,
  declaredOutputs,
  isClean,
  values,
  inputs,
  outputs,
}: SavedSuccess): SuccessRecord {
  const files = inputs.map((group) => group.map(decodeFile));
  return { implementation, declaredOutputs, isClean, inputs: { values, files }, outputs: outputs.map(decodeFile) };
}

function encodeFile({ path, content, stamp }: FileState): SavedFile {
  return [path, content, stamp];
}

function decodeFile(saved: SavedFile): FileState {
  return { path: saved[0], content: saved[1], stamp: saved[2] };
}
