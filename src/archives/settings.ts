// How an archive is encoded, and what holds when nothing is said.
import { isDate } from 'node:util/types';
import { checkChoice, checkOptions, invalidSetting } from '../checks/values.js';

export interface ZipSettings {
  readonly timestamp: Date;
  /** From 0 (stored) to 9. */
  readonly level: number;
}

export interface TarSettings {
  readonly timestamp: Date;
  readonly compression: 'none' | 'gzip';
}

type Variables = Readonly<Record<string, string | undefined>>;

/** A month into the range of zip's dates, so that no reader's time zone takes it out of that. */
export const DEFAULT_TIMESTAMP = Date.UTC(1980, 1, 1);

const DEFAULT_LEVEL = 6;
/** What zlib calls its default level. */
const Z_DEFAULT_COMPRESSION = -1;

export function zipSettingsOf(options: Partial<ZipSettings> = {}, variables: Variables): ZipSettings {
  checkKeys('archives.zip', options, ['timestamp', 'level']);
  const { timestamp = defaultTimestamp(variables), level = DEFAULT_LEVEL } = options;
  if (!Number.isInteger(level) || level < Z_DEFAULT_COMPRESSION || level > 9) {
    throw invalidSetting('The level of archives.zip', 'a whole number from 0 to 9', level);
  }
  return { timestamp: checkTimestamp('archives.zip', timestamp), level };
}

export function tarSettingsOf(options: Partial<TarSettings> = {}, variables: Variables): TarSettings {
  checkKeys('archives.tar', options, ['timestamp', 'compression']);
  const { timestamp = defaultTimestamp(variables), compression = 'none' } = options;
  checkChoice('The compression of archives.tar', compression, ['none', 'gzip']);
  return { timestamp: checkTimestamp('archives.tar', timestamp), compression };
}

/** `SOURCE_DATE_EPOCH` if that is set, else a fixed day. */
function defaultTimestamp(variables: Variables): Date {
  const epoch = variables.SOURCE_DATE_EPOCH?.trim();
  if (!epoch) return new Date(DEFAULT_TIMESTAMP);
  if (!/^\d{1,11}$/.test(epoch)) {
    throw invalidSetting('The environment variable SOURCE_DATE_EPOCH', 'a whole number of seconds since 1970', epoch);
  }
  return new Date(Number(epoch) * 1000);
}

/** A key of another name may be a slip for one that is missing. If none is missing, it can do no harm. */
function checkKeys(owner: string, options: object, known: readonly string[]): void {
  const isComplete = known.every((key) => key in Object(options));
  if (!isComplete) checkOptions(owner, options, known);
}

function checkTimestamp(owner: string, timestamp: Date): Date {
  if (isDate(timestamp) && !Number.isNaN(timestamp.getTime())) return timestamp;
  throw invalidSetting(`The timestamp of ${owner}`, 'a valid Date', timestamp);
}
