// In JavaScript, assigning to a misspelt setting, a method or a read-only collection succeeds and changes nothing.
// So every class that users configure ends its constructor with `guardSettings`, and whatever later acts on the
// object asks `slipsIn` (./slips.ts) what was set in vain.
import { SlipwayError } from '../errors/slipway-error.js';
import { didYouMean } from '../errors/suggest.js';

/** What to use in place of each name, as it reads after "Use". */
type Advice = Readonly<Record<string, string>>;

/** How one class is guarded. A class inherits the rules of those that it extends. */
export interface SettingRules<T> {
  /** How a message names the object, at the start of a sentence. */
  readonly owner?: string | ((object: T) => string);
  /** Names that throw as they are assigned. They read as before, and a subclass can still declare them. */
  readonly refused?: Advice;
  /** Names that other tools have for a setting. They are treated like any unknown name, with better advice. */
  readonly guesses?: Advice;
  /** A sentence of advice for an unknown name that resembles no setting. */
  readonly otherwise?: string;
  /**
   * What an unknown name leads to: a warning when the object is used, which is the default; the same, but only if it
   * resembles a setting; an error on use; or an error at the assignment. A program that was accepted must stay so, and
   * so no released class may become stricter.
   */
  readonly unknown?: 'warn' | 'warn if alike' | 'fail on use' | 'fail at once';
  /** Guarded objects within this one, by name. Their slips are reported with its own, and their settings suggested. */
  readonly parts?: (object: T) => Readonly<Record<string, object | undefined>>;
}

/** The rules of a class merged with those that it inherits. It is made once, and kept on the prototype. */
export interface Guard extends Required<SettingRules<object>> {
  readonly type: Class;
  readonly parameterCount: number;
  /** The fields that the class and those above it define. */
  readonly fields: ReadonlySet<string>;
  /** The fields that are refused, and so must be locked on each instance. */
  readonly lockedFields: readonly string[];
}

interface Class {
  readonly prototype: object;
  readonly name: string;
  /** How many parameters its constructor has. */
  readonly length: number;
}

const NO_PARTS = {};

const GUARD = Symbol('slipway.guard');
const EXTRA_ARGUMENTS = Symbol('slipway.extraArguments');

interface Guarded {
  readonly [GUARD]?: Guard;
  readonly [EXTRA_ARGUMENTS]?: true;
}

/**
 * Call it last in the constructor of `type`, when the object has that class's fields and none of a subclass.
 * `argumentCount` is `arguments.length`, for a constructor that users call.
 */
export function guardSettings<T extends object>(
  object: T,
  type: Class,
  rules: SettingRules<T> = {},
  argumentCount = 0,
): void {
  const nearest = guardOf(type.prototype);
  const guard = nearest?.type === type ? nearest : installGuard(object, type, rules as SettingRules<object>);
  if (guard.lockedFields.length > 0) lockFields(object, guard);
  if (argumentCount > guard.parameterCount && argumentCount > object.constructor.length) {
    Object.defineProperty(object, EXTRA_ARGUMENTS, { value: true });
  }
}

/** The guard of the nearest class of the library that the object's class is, or extends. */
export function guardOf(object: object): Guard | undefined {
  return (object as Guarded)[GUARD];
}

export function wasGivenExtraArguments(object: object): boolean {
  return (object as Guarded)[EXTRA_ARGUMENTS] === true;
}

export function ownerOf(object: object, { owner }: Guard): string {
  return typeof owner === 'string' ? owner : owner(object);
}

/** A sentence, with a leading space, that names the setting which `name` may stand for; empty if there is none. */
export function adviceFor(object: object, guard: Guard, name: string): string {
  if (Object.hasOwn(guard.guesses, name)) return ` Use ${guard.guesses[name]}.`;
  if (isMethod(guard.type.prototype, name)) return ` Use ${name}(…).`;
  const inParts = Object.entries(guard.parts(object)).flatMap(([partName, part]) => {
    const partGuard = part && guardOf(part);
    return partGuard ? settingNames(partGuard).map((setting) => `${partName}.${setting}`) : [];
  });
  return didYouMean(name, [...settingNames(guard), ...inParts]);
}

export function unknownSetting(object: object, guard: Guard, name: string): string {
  return `${ownerOf(object, guard)} has no setting '${name}'.${adviceFor(object, guard, name)}`;
}

function installGuard(instance: object, type: Class, rules: SettingRules<object>): Guard {
  const { prototype } = type;
  const inherited = guardOf(prototype);
  const fields = new Set(Object.keys(instance));
  const refusedHere = Object.keys(rules.refused ?? {});
  const guard: Guard = {
    type,
    parameterCount: type.length,
    fields,
    lockedFields: refusedHere.filter((name) => fields.has(name)),
    owner: rules.owner ?? inherited?.owner ?? type.name,
    refused: { ...inherited?.refused, ...rules.refused },
    guesses: { ...inherited?.guesses, ...rules.guesses },
    otherwise: rules.otherwise ?? inherited?.otherwise ?? '',
    unknown: rules.unknown ?? inherited?.unknown ?? 'warn',
    parts: joinParts(inherited?.parts, rules.parts),
  };
  const refusedMembers = [...refusedHere.filter((name) => !fields.has(name)), ...readOnlyAccessorsOf(prototype)];
  for (const name of refusedMembers) refuseAssignment(prototype, name, guard.refused[name]);
  if (guard.unknown === 'fail at once') refuseUnknownNames(guard);
  Object.defineProperty(prototype, GUARD, { value: guard });
  return guard;
}

function lockFields(object: object, { lockedFields, refused }: Guard): void {
  for (const name of lockedFields) refuseAssignment(object, name, refused[name]);
}

function joinParts(inherited: Guard['parts'] | undefined, own: Guard['parts'] | undefined): Guard['parts'] {
  if (inherited && own) return (object) => ({ ...inherited(object), ...own(object) });
  return inherited ?? own ?? (() => NO_PARTS);
}

function refuseAssignment(target: object, name: string, advice: string | undefined): void {
  const member: { get?: () => unknown } | undefined = Object.getOwnPropertyDescriptor(target, name);
  const get = member?.get;
  const value: unknown = get ? undefined : Reflect.get(target, name);
  Object.defineProperty(target, name, {
    configurable: true,
    get: get ?? (() => value),
    set() {
      const remedy = advice === undefined ? 'It is read-only.' : `Use ${advice}.`;
      throw new SlipwayError('INVALID_SETTING', `Cannot assign to ${name}. ${remedy}`);
    },
  });
}

/** An assignment to a name that an object lacks goes up its prototypes, so a trap above the class sees each one. */
function refuseUnknownNames(guard: Guard): void {
  const { prototype } = guard.type;
  for (const name of Object.getOwnPropertyNames(prototype)) {
    if (isMethod(prototype, name)) refuseAssignment(prototype, name, `${name}(…)`);
  }
  const above = Object.create(Object.getPrototypeOf(prototype) as object) as object;
  const set = (_above: object, name: string | symbol, _value: unknown, object: object): never => {
    throw new SlipwayError('INVALID_SETTING', unknownSetting(object, guard, String(name)));
  };
  Object.setPrototypeOf(prototype, new Proxy(above, { set }));
}

/** The names that can be assigned, and the methods that are refused because they read like settings. */
function settingNames({ type, fields, refused }: Guard): string[] {
  const accessors = prototypesOf(type.prototype).flatMap((prototype) => {
    const members = Object.entries(Object.getOwnPropertyDescriptors(prototype));
    return members.filter(([, member]) => member.set !== undefined).map(([name]) => name);
  });
  const isUsable = (name: string): boolean => !Object.hasOwn(refused, name) || refused[name]!.startsWith(name);
  return [...fields, ...accessors].filter(isUsable);
}

function readOnlyAccessorsOf(prototype: object): string[] {
  const members = Object.entries(Object.getOwnPropertyDescriptors(prototype));
  return members.filter(([, member]) => member.get !== undefined && member.set === undefined).map(([name]) => name);
}

function isMethod(prototype: object, name: string): boolean {
  const holder = prototypesOf(prototype).find((other) => Object.hasOwn(other, name));
  return name !== 'constructor' && typeof Object.getOwnPropertyDescriptor(holder ?? {}, name)?.value === 'function';
}

/** A prototype and those above it, without the one that all objects share. */
export function prototypesOf(prototype: object): object[] {
  const above = Object.getPrototypeOf(prototype) as object | null;
  return above === null ? [] : [prototype, ...prototypesOf(above)];
}
