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

/** All that a project says about its dependencies. */
export interface Declared {
  /** The dependencies of each configuration, by its name. */
  readonly configurations: Map<string, Declaration[]>;
  readonly platforms: ModuleVersion[];
  /** Versions by `group:name`. */
  readonly forced: Map<string, string>;
  readonly exclusions: ModuleName[];
}

const PROPERTY_REFERENCE = /\$\{[\w.-]+\}/g;

/** A path that ends in `.jar`, with no colon but that of a drive. */
const JAR_PATH = /^([^:]*|[a-z]:[\\/].*)\.jar$/i;

export function declare(project: Project, setting: string, dependency: Dependency): Declaration {
  if (typeof dependency === 'string') return { target: parseRequest(setting, dependency), exclusions: [] };
  if (dependency instanceof Project) return { target: checkSameTree(project, setting, dependency), exclusions: [] };
  if (standsForFiles(dependency)) return { target: project.files(dependency), exclusions: [] };
  return declareWithOptions(project, setting, dependency);
}

function standsForFiles(dependency: unknown): dependency is FileCollection | FileProducer {
  if (typeof dependency !== 'object' || dependency === null) return false;
  return dependency instanceof FileCollection || 'outputFiles' in dependency;
}

function checkSameTree(project: Project, setting: string, other: Project): Project {
  if (other.root === project.root) return other;
  const advice = "Give both projects the same root, with the option 'parent'.";
  throw new SlipwayError('INVALID_SETTING', `${setting} is project '${other.name}' of another tree. ${advice}`);
}

function declareWithOptions(project: Project, setting: string, options: DependencyOptions): Declaration {
  const hasModule = typeof options?.module === 'string' || options?.module instanceof Project;
  if (!hasModule) {
    const expected = 'coordinates, a project, a file collection, a task or { module, exclude, transitive }';
    throw invalidSetting(setting, expected, options);
  }
  checkOptions(setting, options, ['module', 'exclude', 'transitive']);

  const { module, exclude = [], transitive = true } = options;
  const exclusions = [exclude].flat().map((pattern) => parseExclusion(`${setting} has an exclusion that`, pattern));
  const { target } = declare(project, setting, module);
  return { target, exclusions: checkBoolean('transitive', transitive) ? exclusions : EVERYTHING };
}

export function parseExclusion(setting: string, pattern: string): ModuleName {
  const [group = '', name = '*', ...rest] = typeof pattern === 'string' ? pattern.split(':') : [];
  if (rest.length > 0 || !isExclusionPart(group) || !isExclusionPart(name)) {
    throw invalidSetting(setting, "'group:name', 'group' or '*:name'", pattern);
  }
  return { group, name };
}

/** A POM may name a module by a property that nobody defines, as SWT's does with `${osgi.platform}`. */
function isExclusionPart(part: string): boolean {
  return part === '*' || isSafePart(part.replace(PROPERTY_REFERENCE, '_'));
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
  if (typeof coordinates === 'string' && JAR_PATH.test(coordinates)) {
    throw invalidSetting(setting, 'coordinates; for a file, pass project.files(path)', coordinates);
  }
  const request = parseCoordinates(setting, coordinates);
  const problem = request.version && versionProblem(request.version);
  if (problem) {
    throw new SlipwayError('INVALID_SETTING', `${setting} is '${coordinates}', but '${request.version}' ${problem}.`);
  }
  return request;
}
