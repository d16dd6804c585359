// Decides which of a POM's profiles apply, as Maven does when it is given no properties.
import type { Pom, Profile } from './pom.js';
import { isRange, rangeAccepts } from '../versions.js';
import { select, textAt, type XmlElement } from '../xml.js';

interface ChosenProfile {
  readonly profile: Profile;
  /** The condition that depends on the machine, if one does. What such a profile holds is refused where it matters. */
  readonly undecided?: string;
}

/** A condition is met, is not met, or is described in words because it cannot be decided. */
type Verdict = boolean | string;

/** Properties that a JVM always has. */
const MACHINE_PROPERTY = /^(java|os|sun|user|file|path|line)\./;

export async function chooseProfiles(
  pom: Pom,
  jdkVersion: () => Promise<string | undefined>,
): Promise<ChosenProfile[]> {
  const hasContent = (profile: Profile): boolean =>
    profile.properties.size + profile.dependencies.length + profile.managed.length > 0;
  if (!pom.profiles.some(hasContent)) return [];
  const chosen: ChosenProfile[] = [];
  const defaults: ChosenProfile[] = [];
  for (const profile of pom.profiles) {
    const conditions = select(profile.activation, '*').filter((condition) => condition.name !== 'activeByDefault');
    const verdicts = await Promise.all(conditions.map((condition) => judge(condition, jdkVersion)));
    if (verdicts.length > 0 && !verdicts.includes(false)) {
      chosen.push({ profile, undecided: verdicts.find((verdict) => typeof verdict === 'string') });
    } else if (textAt(profile.activation, 'activeByDefault') === 'true') {
      defaults.push({ profile });
    }
  }
  return chosen.some(({ undecided }) => !undecided) ? chosen : [...defaults, ...chosen];
}

async function judge(condition: XmlElement, jdkVersion: () => Promise<string | undefined>): Promise<Verdict> {
  switch (condition.name) {
    case 'jdk': {
      const version = await jdkVersion();
      return version === undefined ? '<jdk> on a machine without Java' : matchesJdk(textAt(condition), version);
    }
    case 'property': {
      const [name, value] = [textAt(condition, 'name'), textAt(condition, 'value')];
      if (MACHINE_PROPERTY.test(name.replace(/^!/, ''))) return `the system property ${name}`;
      return (value || name).startsWith('!');
    }
    case 'file': {
      // A POM in a repository has no folder, so Maven ignores conditions on paths within it.
      const path = textAt(condition, 'exists') || textAt(condition, 'missing');
      return /^(\/|[a-z]:|\$\{(java|user|env)\.)/i.test(path) && `the file ${path}`;
    }
    default:
      return `<${condition.name}>`;
  }
}

function matchesJdk(wanted: string, version: string): boolean {
  if (wanted.startsWith('!')) return !version.startsWith(wanted.slice(1));
  // Maven accepts a range that lacks its end, such as '[9,' and '[9'.
  if (isRange(wanted)) {
    return rangeAccepts(
      /[\])]$/.test(wanted) ? wanted : `${wanted}${wanted.includes(',') ? '' : ','})`,
      /^[\d.]*\d/.exec(version)?.[0] ?? version,
    );
  }
  return version.startsWith(wanted);
}
