// Checks of what the built-in caches are given.
import { invalidSetting } from '../../checks/values.js';

export function isKey(name: string): boolean {
  return /^[0-9a-f]{64}$/.test(name);
}

export function checkKey(key: string): string {
  if (!isKey(key)) throw invalidSetting('A build cache key', '64 hex digits', key);
  return key;
}

export function checkPositive(setting: string, value: number): number {
  if (typeof value !== 'number' || !(value > 0)) throw invalidSetting(setting, 'a positive number', value);
  return value;
}
