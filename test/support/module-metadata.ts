// Makes modules that are published with Gradle's module metadata.
import { module, stem, type Files } from './maven.js';

export const ANNOUNCEMENT = '<!-- do_not_remove: published-with-gradle-metadata -->';

export function variant(usage: string, content = {}, attributes = {}) {
  return { name: usage, attributes: { 'org.gradle.usage': usage, ...attributes }, ...content };
}

/** A dependency or a constraint of a variant. */
export function needing(coordinates: string, more = {}) {
  const [group, name, requires] = coordinates.split(':');
  return { group, module: name, version: { requires }, ...more };
}

/** A module whose POM holds `content`, and announces metadata with the variants. */
export function described(coordinates: string, variants: object[], ...content: string[]): Files {
  return {
    ...module(coordinates, ANNOUNCEMENT, ...content),
    [`${stem(coordinates)}.module`]: JSON.stringify({ formatVersion: '1.1', variants }),
  };
}
