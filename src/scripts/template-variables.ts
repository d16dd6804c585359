// What a template reads as `it`: the details, and the parts of the command as text of the script.
import { invalidSetting } from '../checks/values.js';
import { show } from '../errors/describe.js';
import { checkFilePath, unsupportedValue, type Dialect, type Escaper } from './dialect.js';
import { mayBeEmpty, type LaunchOption, type LaunchPart } from './launch-argument.js';
import type { Launch } from './launch.js';
import { print } from './template.js';

export interface TemplateVariables extends Record<string, unknown> {
  readonly options: string;
  readonly target: string;
  readonly setup: string;
  readonly defaultEnvironment: string;
}

/** Only the options pass through `escaper`. Paths and names always get the dialect's own rules. */
export function templateVariables(dialect: Dialect, launch: Launch, escaper: Escaper): TemplateVariables {
  const { details, runtime, optionVariables } = launch;
  const writer = dialect.newWordWriter();
  const defaultEscaper = dialect.newEscapeHandler();
  const quote = (option: LaunchOption): string => writer.word(option, defaultEscaper);
  const quoteFile = (path: string): string => quote({ parts: inHome(dialect, path) });
  const quoteList = (paths: readonly string[]): string => (paths.length === 0 ? '' : quote(pathList(dialect, paths)));

  const quoteOption = (option: LaunchOption): string =>
    mayBeEmpty(option) ? writer.wordUnlessEmpty(option, checked(escaper)) : writer.word(option, checked(escaper));

  const options = launch.options.map(quoteOption).join(' ');
  const classpath = quoteList(launch.classpath);
  const modulePath = quoteList(launch.modulePath);
  const target = launch.target.map((word) => (typeof word === 'string' ? quote(word) : quoteFile(word.file)));
  const defaultArgs = details.defaultArgs.map(quote);
  const environment = Object.entries(details.defaultEnvironment).flatMap(([name, value]) =>
    dialect.defaultVariable(name, value),
  );
  const programPath = dialect.platform === 'unix' ? runtime.unixPath : runtime.windowsPath;
  const bundledProgram = details.runtimeDir === undefined ? '' : quoteFile(`${details.runtimeDir}/${programPath}`);
  // This comes last, because each word can add to it.
  const setup = writer.setup();

  return {
    ...details,
    details,
    appHomeRelativePath: wayToHome(dialect, details.scriptRelPath),
    options,
    [runtime.optionsSetting]: options,
    classpath,
    modulePath,
    target: [...target, ...defaultArgs].join(' '),
    bundledProgram,
    setup: asLines(setup),
    defaultEnvironment: asLines(environment),
    runtime,
    optionVariables,
    quote: (text: unknown) => quote(print(text)),
    comment: (text: unknown) => print(text).replace(dialect.forbiddenInComment, '_'),
  };
}

function asLines(lines: readonly string[]): string {
  return lines.map((line) => `${line}\n`).join('');
}

/** A handler that forgets to return its text would otherwise blank the option. */
function checked(escaper: Escaper): Escaper {
  return {
    escape(source) {
      const escaped: unknown = escaper.escape(source);
      if (typeof escaped === 'string') return escaped;
      throw invalidSetting(`What escapeHandler.escape() returns for ${show(source)}`, 'a string', escaped);
    },
  };
}

function inHome(dialect: Dialect, path: string): LaunchPart[] {
  checkFilePath(dialect, path);
  if (path === '.') return [{ appHome: true }];
  return [{ appHome: true }, `/${path}`.replaceAll('/', dialect.separator)];
}

function pathList(dialect: Dialect, paths: readonly string[]): LaunchOption {
  const { platform, listSeparator } = dialect;
  const ambiguous = paths.find((path) => path.includes(listSeparator));
  if (ambiguous !== undefined) {
    throw unsupportedValue(platform, ambiguous, `'${listSeparator}' separates the entries of a classpath`);
  }
  return { parts: paths.flatMap((path) => [listSeparator, ...inHome(dialect, path)]).slice(1) };
}

function wayToHome({ separator }: Dialect, scriptPath: string): string {
  const names = scriptPath.split('/').filter((name) => name !== '' && name !== '.');
  const folders = names.slice(0, -1);
  return folders.map(() => '..').join(separator) || '.';
}
