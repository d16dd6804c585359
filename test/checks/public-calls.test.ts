// Goes through the whole public API, so that a new class or method cannot be left without its checks.
import { readFileSync } from 'node:fs';
import * as core from 'slipway';
import * as java from 'slipway/java';
import * as testing from 'slipway/testing';
import { expect, test } from 'vitest';
import { guardOf, prototypesOf } from '../../src/checks/settings-guard.js';
import { memoryProject } from '../support/runs.js';

const exported = Object.entries({ ...core, ...java, ...testing }).filter(([, value]) => typeof value === 'function');
const isClass = (value) => /^class\b/.test(String(value));
const isConfigurable = (type) => isClass(type) && !(type.prototype instanceof Error) && type !== core.ScriptGenerator;

const WRONG_VALUES = [undefined, null, 42, 'text', {}, [42]];
const WRONG_ARGUMENTS = WRONG_VALUES.flatMap((first) => [[first], ...WRONG_VALUES.map((second) => [first, second])]);

const surface = readFileSync(new URL('../package/surface.txt', import.meta.url), 'utf8');

/** What the declarations list for the object's class and those that it extends. */
function publicMethodsOf(object) {
  return prototypesOf(Object.getPrototypeOf(object)).flatMap(({ constructor }) => {
    const declaration = surface.match(new RegExp(`class ${constructor.name}\\b[^]*?\\n}`))?.[0] ?? '';
    return Array.from(declaration.matchAll(/^ {4}(?!constructor)(\w+)[(<]/gm), (match) => match[1]);
  });
}

function create(type) {
  if (type === core.Project) return memoryProject();
  if (type === core.TaskGraph) return new type([new core.Task('a')]);
  if (type === core.HttpBuildCache) return new type('https://cache.invalid/');
  if (type === core.DirectoryBuildCache) return new type('cache');
  return type === core.Task || type.prototype instanceof core.Task ? new type('a') : new type();
}

const applied = (plugin) => memoryProject().apply(plugin);

/** What users configure: the exported classes, and those that they reach through one. */
const CONFIGURABLE = [
  ...exported.filter(([, type]) => isConfigurable(type)).map(([name, type]) => [name, () => create(type)]),
  ['TaskContainer', () => memoryProject().tasks],
  ['TaskProvider', () => memoryProject().tasks.register('a')],
  ['TaskInputs', () => new core.Task('a').inputs],
  ['TaskOutputs', () => new core.Task('a').outputs],
  ['Distributions', () => applied(core.distributionPlugin)],
  ['StartScriptsSpec', () => applied(core.applicationPlugin).startScripts],
  ['ApplicationClasspathSpec', () => applied(core.applicationPlugin).classpath],
  ['JavaExtension', () => applied(java.javaPlugin)],
  ['Dependencies', () => applied(java.javaPlugin).dependencies],
  ['Repositories', () => applied(java.javaPlugin).repositories],
  ['Publishing', () => applied(java.javaPlugin).publishing],
  ['SourceSets', () => applied(java.javaPlugin).sourceSets],
  ['SourceSet', () => applied(java.javaPlugin).sourceSets.main],
];

/** The first wrong call that fails with anything but a SlipwayError. */
async function rawFailureOf(name, call) {
  for (const args of WRONG_ARGUMENTS) {
    try {
      await call(args);
    } catch (error) {
      if (!(error instanceof core.SlipwayError)) return [`${name} with ${JSON.stringify(args)}: ${error}`];
    }
  }
  return [];
}

test('every configurable object is guarded against slips', () => {
  expect(CONFIGURABLE.filter(([, make]) => !guardOf(make())).map(([name]) => name)).toEqual([]);
});

test('no function or constructor answers a wrong argument with a raw error', async () => {
  const failures = [];
  for (const [name, callee] of exported) {
    // The library alone constructs these.
    if (callee === core.BuildError || callee === core.CircularDependencyError) continue;
    failures.push(...(await rawFailureOf(name, (args) => (isClass(callee) ? new callee(...args) : callee(...args)))));
  }
  expect(failures).toEqual([]);
});

test.for(CONFIGURABLE)('nor does a method of %s', async ([, make]) => {
  const failures = [];
  for (const method of publicMethodsOf(make())) {
    failures.push(...(await rawFailureOf(method, (args) => make()[method](...args))));
  }
  expect(failures).toEqual([]);
});
