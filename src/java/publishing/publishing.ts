import type { ServerOptions } from '../../http/endpoint.js';
import { invalidSetting } from '../../checks/values.js';
import { isSafePart, type ModuleVersion } from '../../maven/coordinates.js';
import { versionProblem } from '../../maven/versions.js';
import type { Project } from '../../project/project.js';
import { addressOf, type RepositoryAddress } from '../dependencies/repositories.js';

/** Where the task `publish` puts the project's jar and POM. The group and the version are the project's. */
export class Publishing {
  /** The name of the module; by default that of the project. */
  artifactId: string | undefined;

  /** @internal */
  readonly addresses: RepositoryAddress[] = [];
  readonly #project: Project;

  /** @internal */
  constructor(project: Project) {
    this.#project = project;
    Object.preventExtensions(this);
  }

  /** Adds a Maven repository to publish to, by its URL or folder. */
  maven(urlOrFolder: string | URL, options: ServerOptions = {}): this {
    this.addresses.push(addressOf(this.#project, 'publishing.maven', urlOrFolder, options));
    return this;
  }

  /** @internal */
  get coordinates(): ModuleVersion {
    const { group, name, version, path } = this.#project;
    const checked = (setting: string, value: string | undefined, example: string): string => {
      if (typeof value === 'string' && isSafePart(value) && (setting !== 'version' || !versionProblem(value))) {
        return value;
      }
      throw invalidSetting(`To publish, the ${setting} of project '${path}'`, `like '${example}'`, value);
    };
    return {
      group: checked('group', group, 'com.example'),
      name: checked('artifactId', this.artifactId ?? name, 'my-library'),
      version: checked('version', version, '1.0'),
    };
  }
}
