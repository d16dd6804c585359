// In JavaScript, assigning to a method, to a read-only collection, or to a setting that is misspelt or only Gradle has, would succeed and change nothing.
import { SlipwayError } from '../errors/slipway-error.js';
import { didYouMean } from '../errors/suggest.js';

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

/**
 * Notes the properties that `object` has now, and gives a function that throws if it has gained one since. `elsewhere` has further
 * names to suggest, and `instead` the settings that stand for other names. Only for the library's own classes: a subclass has more fields.
 */
export function watchSettings(
  owner: string,
  object: object,
  elsewhere: () => string[] = () => [],
  instead: Readonly<Record<string, string>> = {},
): () => void {
  const known = Object.keys(object);
  return () => {
    const name = Object.keys(object).find(
      (key) => !known.includes(key) && typeof Reflect.get(object, key) !== 'function',
    );
    if (name === undefined) return;
    const advice = Object.hasOwn(instead, name)
      ? ` Use ${instead[name]}.`
      : didYouMean(name, [...known, ...elsewhere()]);
    throw new SlipwayError('INVALID_SETTING', `${owner} has no setting '${name}'.${advice}`);
  };
}
