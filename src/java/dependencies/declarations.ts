// What a user may write as a dependency, checked and put in one form.
import { checkBoolean, checkOptions, invalidSetting } from '../../checks/values.js';
import { SlipwayError } from '../../errors/slipway-error.js';
import { FileCollection, type FileProducer } from '../../files/file-collection.js';
import {
  isSafePart,
  parseCoordinates,
  type ModuleName,
  type ModuleRequest,
  type ModuleVersion,
} from '../../maven/coordinates.js';
import { EVERYTHING, type Exclusions } from '../../maven/exclusions.js';
import { isRange, versionProblem } from '../../maven/versions.js';
import { Project } from '../../project/project.js';

/** A module or a project, without some of what it brings. */
export interface DependencyOptions {
  /** The coordinates of a module, or a project. */
  readonly module: string | Project;
  /** What it may not bring: each is `'group:name'`, `'group'` or `'*:name'`. */
  readonly exclude?: readonly string[];
  /** If false, it brings no other module. */
  readonly transitive?: boolean;
}

/**
 * Coordinates (`'group:name:version[:classifier][@type]'`), another Java project, files, a task that builds files,
 * or a module or project with options. The version may be a Maven range, and may be left to a platform.
 */
export type Dependency = string | Project | FileCollection | FileProducer | DependencyOptions;

export interface Declaration {
  readonly target: ModuleRequest | Project | FileCollection;
  readonly exclusions: Exclusions;
}

export function declare(project: Project, setting: string, dependency: Dependency): Declaration {
  if (typeof dependency === 'string') return { target: parseRequest(setting, dependency), exclusions: [] };
  if (dependency instanceof Project) {
    if (dependency.root !== project.root) {
      throw new SlipwayError(
        'INVALID_SETTING',
        `${setting} is project '${dependency.name}' of another tree. Give both projects the same root, with the option 'parent'.`,
      );
    }
    return { target: dependency, exclusions: [] };
  }
  const isObject = typeof dependency === 'object' && dependency !== null;
  if (dependency instanceof FileCollection || (isObject && 'outputFiles' in dependency)) {
    return { target: project.files(dependency), exclusions: [] };
  }
  if (!isObject || !(typeof dependency.module === 'string' || dependency.module instanceof Project)) {
    throw invalidSetting(
      setting,
      'coordinates, a project, a file collection, a task or { module, exclude, transitive }',
      dependency,
    );
  }
  checkOptions(setting, dependency, ['module', 'exclude', 'transitive']);
  const { module, exclude = [], transitive = true } = dependency;
  const exclusions = [exclude].flat().map((pattern) => parseExclusion(`${setting} has an exclusion that`, pattern));
  return {
    ...declare(project, setting, module),
    exclusions: checkBoolean('transitive', transitive) ? exclusions : EVERYTHING,
  };
}

export function parseExclusion(setting: string, pattern: string): ModuleName {
  const [group = '', name = '*', ...rest] = typeof pattern === 'string' ? pattern.split(':') : [];
  // A POM may name a module by a property that nobody defines, as SWT's does with ${osgi.platform}.
  if (
    rest.length > 0 ||
    ![group, name].every((part) => part === '*' || isSafePart(part.replace(/\$\{[\w.-]+\}/g, '_')))
  ) {
    throw invalidSetting(setting, "'group:name', 'group' or '*:name'", pattern);
  }
  return { group, name };
}

/** Reads `group:name:version`, with nothing more and nothing less. */
export function parseExactModule(setting: string, coordinates: string): ModuleVersion {
  const { group, name, version, classifier, type } = parseRequest(setting, coordinates);
  if (version === '' || isRange(version) || classifier || type) {
    throw invalidSetting(setting, "'group:name:version', with one version", coordinates);
  }
  return { group, name, version };
}

function parseRequest(setting: string, coordinates: string): ModuleRequest {
  if (typeof coordinates === 'string' && /^([^:]*|[a-z]:[\\/].*)\.jar$/i.test(coordinates)) {
    throw invalidSetting(setting, 'coordinates; for a file, pass project.files(path)', coordinates);
  }
  const request = parseCoordinates(setting, coordinates);
  const problem = request.version && versionProblem(request.version);
  if (problem) {
    throw new SlipwayError('INVALID_SETTING', `${setting} is '${coordinates}', but '${request.version}' ${problem}.`);
  }
  return request;
}
