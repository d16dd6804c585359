// The names of modules and their files, and where a repository keeps them.
import { invalidSetting } from '../checks/values.js';
import { show } from '../errors/describe.js';
import { SlipwayError } from '../errors/slipway-error.js';

export interface ModuleName {
  readonly group: string;
  readonly name: string;
}

export interface ModuleVersion extends ModuleName {
  readonly version: string;
}

/** Which of a module's files someone asks for. An empty part was not given. */
export interface FileKind {
  readonly classifier: string;
  /** Maven's `<type>`, which implies an extension and sometimes a classifier. */
  readonly type: string;
}

/** A module that someone asks for. The version may be a range, or empty. */
export interface ModuleRequest extends ModuleVersion, FileKind {}

/** One of a module's files. */
export interface Artifact {
  readonly classifier: string;
  readonly extension: string;
}

export const POM: Artifact = { classifier: '', extension: 'pom' };
export const METADATA_FILE = 'maven-metadata.xml';

/** The types whose files are jars, with the classifier that each implies. */
const JAR_TYPES = new Map(
  Object.entries({
    '': '',
    jar: '',
    bundle: '',
    'maven-plugin': '',
    ejb: '',
    'ejb-client': 'client',
    'test-jar': 'tests',
    'java-source': 'sources',
    javadoc: 'javadoc',
  }),
);

/** Every part becomes a piece of a path and of a URL, so it has no separator and does not start with a dot. */
const SAFE_PART = /^[\w+~-][\w.+~-]*$/;
const SAFE_PART_IN_WORDS = "letters, digits, '_', '-', '+', '~' and, but for its start, dots";
const COORDINATES = /^([^:@]+):([^:@]+)(?::([^:@]*)(?::([^:@]+))?)?(?:@([^:@]+))?$/;
const BUILD_SUFFIX = /-\d{8}\.\d{6}-\d+$/;

export function idOf({ group, name }: ModuleName): string {
  return `${group}:${name}`;
}

export function labelOf(module: ModuleVersion): string {
  return module.version === '' ? idOf(module) : `${idOf(module)}:${module.version}`;
}

export function isSafePart(text: string): boolean {
  return SAFE_PART.test(text);
}

/** Reads `group:name[:version[:classifier]][@type]`. The caller checks the version, which may be a range. */
export function parseCoordinates(setting: string, text: string): ModuleRequest {
  const match = typeof text === 'string' ? COORDINATES.exec(text) : null;
  const [, group = '', name = '', version = '', classifier = '', type = ''] = match ?? [];
  const givenParts = [group, name, classifier, type].filter((part) => part !== '');
  if (!match || !givenParts.every(isSafePart)) {
    throw invalidSetting(setting, "coordinates such as 'group:name:1.0' or 'group:name:1.0:classifier@zip'", text);
  }
  return { group, name, version, classifier, type };
}

export function artifactOf({ classifier, type }: FileKind): Artifact {
  const impliedClassifier = JAR_TYPES.get(type);
  if (impliedClassifier === undefined) return { classifier, extension: type };
  return { classifier: classifier || impliedClassifier, extension: 'jar' };
}

export function isMainJar({ classifier, type }: FileKind): boolean {
  return classifier === '' && (type === '' || type === 'jar');
}

export function isSnapshot(version: string): boolean {
  return version.endsWith('-SNAPSHOT');
}

/** `1.0-SNAPSHOT` for a build of it, such as `1.0-20240131.120000-3`; any other version as it is. */
export function baseVersion(version: string): string {
  return version.replace(BUILD_SUFFIX, '-SNAPSHOT');
}

/** The version that names the files of one build of a snapshot. It is the reverse of {@link baseVersion}. */
export function versionOfBuild(snapshot: string, build: { timestamp: string; buildNumber: string }): string {
  return snapshot.replace(/SNAPSHOT$/, `${build.timestamp}-${build.buildNumber}`);
}

/** The folder that holds a module's versions, relative to a repository. */
export function moduleFolder({ group, name }: ModuleName): string {
  return `${checkPart('group', group).replaceAll('.', '/')}/${checkPart('name', name)}`;
}

export function versionFolder(module: ModuleVersion): string {
  return `${moduleFolder(module)}/${baseVersion(checkPart('version', module.version))}`;
}

export function artifactPath(module: ModuleVersion, { classifier, extension }: Artifact): string {
  const folder = versionFolder(module);
  const suffix = classifier === '' ? '' : `-${checkPart('classifier', classifier)}`;
  return `${folder}/${module.name}-${module.version}${suffix}.${checkPart('type', extension)}`;
}

function checkPart(part: string, text: string): string {
  if (isSafePart(text)) return text;
  const message = `${show(text)} cannot be the ${part} of a module, which may hold only ${SAFE_PART_IN_WORDS}.`;
  throw new SlipwayError('INVALID_METADATA', message);
}
