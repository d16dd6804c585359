// Decides which of a POM's profiles apply, as Maven does when it is given no properties.
import { isRange, rangeAccepts } from '../versions.js';
import { select, textAt, type XmlElement } from '../xml.js';
import type { Pom, Profile } from './pom.js';

interface ChosenProfile {
  readonly profile: Profile;
  /** The condition that depends on the machine, if one does. What such a profile holds is refused where it matters. */
  readonly undecided?: string;
}

/** A condition is met, is not met, or is described in words because it cannot be decided. */
type Verdict = boolean | string;

type JdkVersion = () => Promise<string | undefined>;

/** Properties that a JVM always has. */
const MACHINE_PROPERTY = /^(java|os|sun|user|file|path|line)\./;
/** A path that is absolute, or starts at a folder of the machine. */
const MACHINE_PATH = /^(\/|[a-z]:|\$\{(java|user|env)\.)/i;

export async function chooseProfiles(pom: Pom, jdkVersion: JdkVersion): Promise<ChosenProfile[]> {
  if (!pom.profiles.some(hasContent)) return [];
  const chosen: ChosenProfile[] = [];
  const defaults: ChosenProfile[] = [];
  for (const profile of pom.profiles) {
    const verdict = await judgeProfile(profile, jdkVersion);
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
async function judgeProfile({ activation }: Profile, jdkVersion: JdkVersion): Promise<Verdict> {
  const conditions = select(activation, '*').filter((condition) => condition.name !== 'activeByDefault');
  const verdicts = await Promise.all(conditions.map((condition) => judgeCondition(condition, jdkVersion)));
  if (verdicts.length === 0 || verdicts.includes(false)) return false;
  return verdicts.find((verdict) => typeof verdict === 'string') ?? true;
}

async function judgeCondition(condition: XmlElement, jdkVersion: JdkVersion): Promise<Verdict> {
  switch (condition.name) {
    case 'jdk':
      return judgeJdk(textAt(condition), await jdkVersion());
    case 'property':
      return judgeProperty(textAt(condition, 'name'), textAt(condition, 'value'));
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

/** No property is set, so only a negated condition is met. */
function judgeProperty(name: string, value: string): Verdict {
  if (MACHINE_PROPERTY.test(name.replace(/^!/, ''))) return `the system property ${name}`;
  return (value || name).startsWith('!');
}

/** A POM in a repository has no folder, so Maven ignores conditions on paths within it. */
function judgeFile(path: string): Verdict {
  return MACHINE_PATH.test(path) ? `the file ${path}` : false;
}
