import { guardSettings, type SettingRules } from '../../checks/settings-guard.js';
import { checkOptions, invalidSetting } from '../../checks/values.js';
import { show } from '../../errors/describe.js';
import { SlipwayError } from '../../errors/slipway-error.js';
import type { ClasspathDefinition } from '../dependencies/classpath-plan.js';
import type { JavaProject } from '../dependencies/java-project.js';
import { SourceSet } from './source-set.js';

const RULES: SettingRules<SourceSets> = {
  owner: 'java.sourceSets',
  otherwise: 'To add a source set, use create(name).',
};

/** The source sets of a project. */
export class SourceSets {
  /** The production code, which goes into the jar. */
  readonly main: SourceSet;
  /** The tests. It extends `main`. */
  readonly test: SourceSet;

  readonly #all: SourceSet[] = [];
  readonly #java: JavaProject;

  /** @internal */
  constructor(java: JavaProject) {
    this.#java = java;
    this.main = this.create('main');
    this.test = this.create('test', { extends: this.main });
    guardSettings(this, SourceSets, RULES);
  }

  /** @internal */
  get classpaths(): ClasspathDefinition[] {
    return this.#all.flatMap((set) => Object.values(set.classpaths));
  }

  /**
   * Adds a source set. If it extends another, it sees that one's output and has its implementation and runtime
   * dependencies.
   */
  create(name: string, options: { extends?: SourceSet } = {}): SourceSet {
    checkOptions('sourceSets.create', options, ['extends']);
    if (typeof name !== 'string' || !/^[a-z][\w-]*$/.test(name)) {
      throw invalidSetting('The name of a source set', "like 'integrationTest'", name);
    }
    if (this.#all.some((set) => set.name === name)) {
      throw new SlipwayError(
        'INVALID_SETTING',
        `Project '${this.#java.project.path}' already has a source set named ${show(name)}.`,
      );
    }
    if (options.extends !== undefined && !this.#all.includes(options.extends)) {
      throw invalidSetting(`extends of source set '${name}'`, 'a source set of the same project', options.extends);
    }

    const set = new SourceSet(this.#java, name, options.extends);
    this.#all.push(set);
    return set;
  }
}
