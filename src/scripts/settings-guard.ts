// In JavaScript, assigning to a misspelt setting or to one of Gradle's succeeds, and would silently ship another application.
import { SlipwayError } from '../errors/slipway-error.js';
import { didYouMean } from '../errors/suggest.js';

/**
 * Notes the properties that `object` has now, and gives a function that throws if it has gained one since. `elsewhere` has further
 * names to suggest, and `instead` the settings that stand for other names. Only for the library's own classes: a subclass has more fields.
 */
export function watchSettings(owner: string, object: object, elsewhere: () => string[] = () => [], instead: Readonly<Record<string, string>> = {}): () => void {
  const known = Object.keys(object);
  return () => {
    const name = Object.keys(object).find((key) => !known.includes(key) && typeof Reflect.get(object, key) !== 'function');
    if (name === undefined) return;
    const advice = Object.hasOwn(instead, name) ? ` Use ${instead[name]}.` : didYouMean(name, [...known, ...elsewhere()]);
    throw new SlipwayError('INVALID_SETTING', `${owner} has no setting '${name}'.${advice}`);
  };
}
