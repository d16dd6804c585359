// Decides which of a POM's profiles apply, as Maven does when it is given no properties.
import { isRange, rangeAccepts } from '../versions.js';
import { select, textAt, type XmlElement } from '../xml.js';
import { isSystem, systemProperty, type Machine } from './machine.js';
import type { Pom, Profile } from './pom.js';

interface ChosenProfile {
  readonly profile: Profile;
  /** The condition that cannot be decided, if there is one. What such a profile holds is refused where it matters. */
  readonly undecided?: string;
}

/** A condition is met, is not met, or is described in words because it cannot be decided. */
type Verdict = boolean | string;

/** What profiles are judged by. The JDK is asked only if one depends on it. */
export interface Surroundings {
  readonly jdkVersion: () => Promise<string | undefined>;
  readonly machine: Machine | undefined;
}

/** Properties that a JVM always has. */
const MACHINE_PROPERTY = /^(java|os|sun|user|file|path|line)\./;
/** A path that is absolute, or starts at a folder of the machine. */
const MACHINE_PATH = /^(\/|[a-z]:|\$\{(java|user|env)\.)/i;

export async function chooseProfiles(pom: Pom, surroundings: Surroundings): Promise<ChosenProfile[]> {
  if (!pom.profiles.some(hasContent)) return [];
  const chosen: ChosenProfile[] = [];
  const defaults: ChosenProfile[] = [];
  for (const profile of pom.profiles) {
    const verdict = await judgeProfile(profile, surroundings);
    if (verdict === true) chosen.push({ profile });
    else if (verdict !== false) chosen.push({ profile, undecided: verdict });
    else if (textAt(profile.activation, 'activeByDefault') === 'true') defaults.push({ profile });
  }
  const isAnyActive = chosen.some(({ undecided }) => !undecided);
  return isAnyActive ? chosen : [...defaults, ...chosen];
}

function hasContent({ properties, dependencies, managed }: Profile): boolean {
  return properties.size > 0 || dependencies.length > 0 || managed.length > 0;
}

/** A profile needs at least one condition, and all of them met. */
async function judgeProfile({ activation }: Profile, surroundings: Surroundings): Promise<Verdict> {
  const conditions = select(activation, '*').filter((condition) => condition.name !== 'activeByDefault');
  const verdicts = await Promise.all(conditions.map((condition) => judgeCondition(condition, surroundings)));
  return allOf(verdicts);
}

function allOf(verdicts: readonly Verdict[]): Verdict {
  if (verdicts.length === 0 || verdicts.includes(false)) return false;
  return verdicts.find((verdict) => typeof verdict === 'string') ?? true;
}

async function judgeCondition(condition: XmlElement, surroundings: Surroundings): Promise<Verdict> {
  switch (condition.name) {
    case 'jdk':
      return judgeJdk(textAt(condition), await surroundings.jdkVersion());
    case 'os':
      return judgeSystem(condition, surroundings.machine);
    case 'property':
      return judgeProperty(textAt(condition, 'name'), textAt(condition, 'value'), surroundings);
    case 'file':
      return judgeFile(textAt(condition, 'exists') || textAt(condition, 'missing'));
    default:
      return `<${condition.name}>`;
  }
}

function judgeJdk(wanted: string, version: string | undefined): Verdict {
  if (version === undefined) return '<jdk> on a machine without Java';
  if (wanted.startsWith('!')) return !version.startsWith(wanted.slice(1));
  if (!isRange(wanted)) return version.startsWith(wanted);
  const leadingNumbers = /^[\d.]*\d/.exec(version)?.[0];
  return rangeAccepts(withEnd(wanted), leadingNumbers ?? version);
}

/** Maven accepts a range that lacks its end, such as `[9,` and `[9`. */
function withEnd(range: string): string {
  if (range.endsWith(']') || range.endsWith(')')) return range;
  return range.includes(',') ? `${range})` : `${range},)`;
}

function judgeSystem(condition: XmlElement, machine: Machine | undefined): Verdict {
  if (!machine) return '<os>';
  const verdicts = select(condition, '*').map((part) => {
    const wanted = textAt(part).toLowerCase();
    const isMet = isSystem(machine, part.name, wanted.replace(/^!/, ''));
    return isMet === undefined ? `the ${part.name} in <os>` : isMet !== wanted.startsWith('!');
  });
  return allOf(verdicts);
}

/** Only the JVM's own properties are set, so of the others only a negated condition is met. */
async function judgeProperty(name: string, value: string, surroundings: Surroundings): Promise<Verdict> {
  const isNegated = (value || name).startsWith('!');
  const plainName = name.replace(/^!/, '');
  if (!MACHINE_PROPERTY.test(plainName)) return isNegated;

  const actual = await valueOfProperty(plainName, surroundings);
  if (actual === undefined) return `the system property ${name}`;
  const isMet = value === '' || actual === value.replace(/^!/, '');
  return isMet !== isNegated;
}

async function valueOfProperty(name: string, { machine, jdkVersion }: Surroundings): Promise<string | undefined> {
  if (!machine) return undefined;
  if (name === 'java.version') return jdkVersion();
  if (name === 'java.specification.version') return (await jdkVersion())?.match(/^(1\.)?\d+/)?.[0];
  return systemProperty(machine, name);
}

/** A POM in a repository has no folder, so Maven ignores conditions on paths within it. */
function judgeFile(path: string): Verdict {
  return MACHINE_PATH.test(path) ? `the file ${path}` : false;
}
