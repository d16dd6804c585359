// Maven's order puts a word that it does not know after the release, and so 4.0-preview2 after 4.0.
import { compareVersions } from './version-order.js';

/** Numbers, and a word after them. */
const QUALIFIED = /^(\d+(?:\.\d+)*)[.+_~-]?([a-z]+)/i;
const PREVIEW_WORDS = /^(pr|pre|preview|prerelease|ea|eap|early|dev|nightly|canary|incubating|experimental)$/i;

/**
 * Leaves out the previews of releases that are there too. For a release that is `declared`, any word but a service
 * pack's marks a preview: Maven and Gradle both keep that release.
 */
export function withoutPreviews(versions: readonly string[], declared: readonly string[] = []): string[] {
  return versions.filter((version) => {
    const [, numbers, word = ''] = QUALIFIED.exec(version) ?? [];
    if (numbers === undefined || declared.includes(version) || compareVersions(version, numbers) <= 0) return true;

    const isRelease = (other: string): boolean => compareVersions(other, numbers) === 0;
    if (PREVIEW_WORDS.test(word)) return !versions.some(isRelease);
    return word.toLowerCase() === 'sp' || !declared.some(isRelease);
  });
}
