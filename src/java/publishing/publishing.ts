import { guardSettings, type SettingRules } from '../../checks/settings-guard.js';
import type { ServerOptions } from '../../http/endpoint.js';
import { invalidSetting } from '../../checks/values.js';
import { isSafePart, type ModuleVersion } from '../../maven/coordinates.js';
import { versionProblem } from '../../maven/versions.js';
import type { Project } from '../../project/project.js';
import { addressOf, type RepositoryAddress } from '../dependencies/repository-address.js';

const RULES: SettingRules<Publishing> = {
  owner: 'java.publishing',
  unknown: 'fail at once',
  guesses: {
    name: 'artifactId',
    group: 'project.group',
    groupId: 'project.group',
    version: 'project.version',
    description: 'project.description',
    url: 'maven(url)',
    repositories: 'maven(url)',
    credentials: 'maven(url, { credentials })',
  },
};

/** Where the task `publish` puts the project's jar and POM. The group and the version are the project's. */
export class Publishing {
  /** The name of the module; by default that of the project. */
  artifactId: string | undefined;

  readonly #project: Project;
  readonly #addresses: RepositoryAddress[] = [];

  /** @internal */
  constructor(project: Project) {
    this.#project = project;
    guardSettings(this, Publishing, RULES);
  }

  /** Adds a Maven repository to publish to, by its URL or folder. */
  maven(urlOrFolder: string | URL, options: ServerOptions = {}): this {
    this.#addresses.push(addressOf(this.#project, 'publishing.maven', urlOrFolder, options));
    return this;
  }

  /** @internal */
  get addresses(): readonly RepositoryAddress[] {
    return this.#addresses;
  }

  /** @internal */
  get coordinates(): ModuleVersion {
    const { group, name, version } = this.#project;
    const artifactId = this.artifactId ?? name;
    if (!isCoordinate(group)) throw this.#unpublishable('group', 'com.example', group);
    if (!isCoordinate(artifactId)) throw this.#unpublishable('artifactId', 'my-library', artifactId);
    if (!isCoordinate(version) || versionProblem(version)) throw this.#unpublishable('version', '1.0', version);
    return { group, name: artifactId, version };
  }

  #unpublishable(setting: string, example: string, value: unknown): Error {
    return invalidSetting(`To publish, the ${setting} of project '${this.#project.path}'`, `like '${example}'`, value);
  }
}

function isCoordinate(value: unknown): value is string {
  return typeof value === 'string' && isSafePart(value);
}
