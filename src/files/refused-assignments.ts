// In JavaScript, assigning to a method, to a read-only collection or to a setting that only Gradle has would succeed, and change nothing.
import { SlipwayError } from '../errors/slipway-error.js';

/**
 * Makes each name of a prototype or an instance throw when it is assigned, with what to use instead. It reads as before,
 * and a subclass can still declare a method or field of that name.
 */
export function refuseAssignments(target: object, instead: Readonly<Record<string, string>>): void {
  for (const [name, advice] of Object.entries(instead)) {
    const value: unknown = Reflect.get(target, name);
    Object.defineProperty(target, name, {
      configurable: true,
      get: () => value,
      set() {
        throw new SlipwayError('INVALID_SETTING', `Cannot assign to ${name}. Use ${advice}.`);
      },
    });
  }
}

/** What a copy spec and a copy task share. */
export const INSTEAD_IN_SPECS = {
  from: 'from(…)',
  into: 'into(…)',
  include: 'include(…)',
  includes: 'include(…)',
  exclude: 'exclude(…)',
  excludes: 'exclude(…)',
  rename: 'rename(…)',
  filter: 'filter(…)',
  expand: 'expand(…)',
  filePermissions: 'fileMode',
  dirPermissions: 'dirMode',
};
