import { checkCallback, invalidSetting } from '../checks/values.js';
import { SlipwayError } from '../errors/slipway-error.js';
import { configureWith } from '../tasks/configuration.js';
import type { Project } from './project.js';
import { isClass } from './registration.js';

/**
 * Adds tasks and conventions to a project.
 * What it returns is its extension: the object through which users configure it.
 *
 * @example
 * ```ts
 * function greetingPlugin(project: Project) {
 *   const greeting = { text: 'Hello' };
 *   project.tasks.register('greet', (task) => task.doLast(({ logger }) => logger.quiet(greeting.text)));
 *   return greeting;
 * }
 * project.apply(greetingPlugin).text = 'Ahoy';
 * ```
 */
export type Plugin<T = void> = (project: Project) => T;

/** The plugins of one project. */
export class Plugins {
  readonly #extensions = new Map<Plugin<unknown>, unknown>();
  /** What to throw for a plugin that is being applied, or that failed half-way. */
  readonly #unusable = new Map<Plugin<unknown>, unknown>();
  readonly #listeners: { plugin: Plugin<unknown>; configure: (extension: never) => void }[] = [];

  constructor(private readonly project: Project) {}

  apply<T>(plugin: Plugin<T>): T {
    checkCallback('apply', plugin);
    if (isClass(plugin)) throw invalidSetting('A plugin', 'a function of the project rather than a class', plugin);
    if (!this.#extensions.has(plugin)) {
      this.#applyOnce(plugin);
      const waiting = this.#listeners.filter((listener) => listener.plugin === plugin);
      for (const { configure } of waiting) this.whenApplied(plugin, configure as (extension: T) => void);
    }
    return this.#extensions.get(plugin) as T;
  }

  extensionOf<T>(plugin: Plugin<T>): T | undefined {
    return this.#extensions.get(plugin) as T | undefined;
  }

  whenApplied<T>(plugin: Plugin<T>, configure: (extension: T) => void): void {
    checkCallback('withPlugin', configure);
    checkCallback('withPlugin', plugin);
    if (this.#extensions.has(plugin)) {
      configureWith(configure, this.#extensions.get(plugin) as T, describe(plugin));
    } else {
      this.#listeners.push({ plugin, configure });
    }
  }

  #applyOnce(plugin: Plugin<unknown>): void {
    if (this.#unusable.has(plugin)) throw this.#unusable.get(plugin);
    this.#unusable.set(plugin, appliesItself(plugin, this.project));
    try {
      this.#extensions.set(plugin, configureWith(plugin, this.project, describe(plugin)));
    } catch (error) {
      this.#unusable.set(plugin, error);
      throw error;
    }
  }
}

function appliesItself(plugin: Plugin<unknown>, project: Project): SlipwayError {
  return new SlipwayError(
    'INVALID_CALL',
    `${describe(plugin)} applies itself to project '${project.path}', directly or through another plugin.`,
  );
}

function describe(plugin: Plugin<unknown>): string {
  return plugin.name ? `plugin '${plugin.name}'` : 'a plugin';
}
