import { resolve } from 'node:path';
import { checkFilled, invalidSetting } from '../checks/values.js';
import { valueOf, type Lazy } from '../files/lazy.js';
import type { Task } from './task.js';

/** How a message names a task's setting. */
export function settingOf(task: Task, name: string): string {
  return `${name} of task '${task.path}'`;
}

export function checkText(task: Task, name: string, value: unknown): string {
  return checkFilled(settingOf(task, name), value);
}

/** The value of a path setting: absolute in a project, and outside one as it was given, for the run to resolve. */
export function pathSetting(task: Task, name: string, value: Lazy<string | undefined>): string {
  const path = checkText(task, name, valueOf(value));
  return task.project ? resolve(task.project.dir, path) : path;
}

/** What a record of settings holds. An entry that is `undefined` is left out. */
export type SettingValue = Lazy<string | number | boolean | undefined>;

export function textRecord(
  task: Task,
  name: string,
  record: Readonly<Record<string, SettingValue>>,
): [key: string, value: string | undefined][] {
  return textEntries((setting) => settingOf(task, setting), name, record);
}

/** `nameOf` gives the words in which a message names a setting. */
export function textEntries(
  nameOf: (setting: string) => string,
  name: string,
  record: Readonly<Record<string, SettingValue>>,
): [key: string, value: string | undefined][] {
  if (typeof record !== 'object' || record === null || Symbol.iterator in record) {
    throw invalidSetting(nameOf(name), 'a plain object', record);
  }
  return Object.entries(record).map(([key, lazy]) => {
    const value = valueOf(lazy);
    if (!['string', 'number', 'boolean', 'undefined'].includes(typeof value)) {
      throw invalidSetting(nameOf(`${name}['${key}']`), 'text, a number or a boolean', value);
    }
    return [key, value?.toString()];
  });
}
