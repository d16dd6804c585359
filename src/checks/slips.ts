// Finds what was set on a guarded object and has no effect.
import { SlipwayError } from '../errors/slipway-error.js';
import { literalPattern } from './literal-pattern.js';
import {
  adviceFor,
  guardOf,
  ownerOf,
  prototypesOf,
  unknownSetting,
  wasGivenExtraArguments,
  type Guard,
} from './settings-guard.js';

/** A warning for each slip on an object or its parts. It throws instead where the object's rules say so. */
export function slipsIn(object: object): string[] {
  const slips: string[] = [];
  collectSlips(object, slips);
  return slips;
}

/** Like `slipsIn`, but adds to a list. */
export function collectSlips(object: object, slips: string[]): void {
  const guard = guardOf(object);
  if (!guard) return;
  for (const name in object) {
    if (!guard.fields.has(name) && Object.hasOwn(object, name)) slips.push(...slipAt(object, guard, name));
  }
  if (wasGivenExtraArguments(object)) {
    const call = `new ${object.constructor.name}()`;
    slips.push(`${ownerOf(object, guard)} ignores the extra arguments of ${call}. Configure it after creating it.`);
  }
  const parts = guard.parts(object);
  for (const name in parts) {
    const part = parts[name];
    if (part) collectSlips(part, slips);
  }
}

/** Throws for the slips that are errors, where there is no logger for the others. */
export function refuseSlips(object: object): void {
  slipsIn(object);
}

/** The source text of the user's classes among those of an object. */
export function subclassSourceOf(object: object): string {
  const prototypes = prototypesOf(Object.getPrototypeOf(object) as object);
  const users = prototypes.slice(0, prototypes.indexOf(guardOf(object)!.type.prototype));
  return users.map((prototype) => Function.prototype.toString.call(prototype.constructor)).join('\n');
}

/** Each place where source text has a name as a whole word, with the `=` that follows if it is assigned there. */
export function mentionsOf(name: string, source: string): string[] {
  const literal = literalPattern(name);
  return source.match(new RegExp(`(?<![\\w$])${literal}(?![\\w$])(\\s*=(?![=>]))?`, 'g')) ?? [];
}

function slipAt(object: object, guard: Guard, name: string): string[] {
  const isFunction = typeof Reflect.get(object, name) === 'function';
  const replacesMethod = isFunction && name in (Object.getPrototypeOf(object) as object);
  if (replacesMethod) return [];

  const message = unknownSetting(object, guard, name);
  const hasAdvice = adviceFor(object, guard, name) !== '';
  const isOfSubclass = Object.getPrototypeOf(object) !== guard.type.prototype;
  if (isOfSubclass) return hasAdvice && !isUsedBySubclass(object, name) ? [message] : [];
  if (guard.unknown === 'warn if alike') return hasAdvice ? [message] : [];
  if (guard.unknown !== 'warn' && !isFunction) throw new SlipwayError('INVALID_SETTING', message);
  if (hasAdvice) return [message];
  const otherwise = 'extra' in object ? 'Keep values of your own in extra.' : guard.otherwise;
  return [`${message} ${otherwise}`.trimEnd()];
}

/** A subclass has fields of its own, under any names. One that it never mentions, or only sets, does nothing. */
function isUsedBySubclass(object: object, name: string): boolean {
  const mentions = mentionsOf(name, subclassSourceOf(object));
  return mentions.length > 1 || mentions[0] === name;
}
