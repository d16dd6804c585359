// Runs `javac` or `javadoc`, and turns what it prints into a failure or a warning.
import { findJavaTool, withArgumentFile } from '../../builtins/processes/java-tools.js';
import { majorVersionOf } from '../../builtins/processes/java-version.js';
import { runProcess } from '../../builtins/processes/run-process.js';
import { SlipwayError } from '../../errors/slipway-error.js';
import { isWithin, relativePath } from '../../files/paths.js';
import type { TaskContext } from '../../tasks/task-context.js';
import { toolVersion } from '../tools/jdk.js';

export type SourceTool = 'javac' | 'javadoc';

export interface ToolRun {
  readonly tool: SourceTool;
  readonly javaHome: string | undefined;
  readonly options: readonly string[];
  /** The absolute paths of the source files. */
  readonly sources: readonly string[];
  /** Takes the warnings in place of the logger. */
  readonly onWarning?: (text: string) => void;
}

const FIRST_WITH_RELEASE_OPTION = 9;

const JVM_OPTIONS = [
  // A tool's run is too short to gain from the optimising compiler.
  '-J-XX:TieredStopAtLevel=1',
  // Its messages are read as UTF-8. Which property counts depends on the version of the JDK.
  '-J-Dfile.encoding=UTF-8',
  '-J-Dstdout.encoding=UTF-8',
  '-J-Dstderr.encoding=UTF-8',
  '-J-Dsun.stdout.encoding=UTF-8',
  '-J-Dsun.stderr.encoding=UTF-8',
];

export async function runSourceTool(context: TaskContext, run: ToolRun): Promise<void> {
  const command = await findJavaTool(context, run.tool, run.javaHome);
  const options = await withReleaseAsSupported(context, run);
  const args = await argumentsOf(context, { ...run, options });
  const lines: string[] = [];
  const exitCode = await runProcess(context, {
    command,
    args,
    environment: { CLASSPATH: undefined },
    ignoreExitValue: true,
    onOutput: (line) => lines.push(line),
  });

  const output = diagnosticsIn(lines);
  // Some versions of javac report undecodable bytes as an error, and then succeed with garbled text.
  const isGarbled = output.includes('error: unmappable character');
  if (exitCode !== 0 || isGarbled) {
    const details = output || `exit code ${exitCode}`;
    throw new SlipwayError('COMPILATION_FAILED', `${run.tool} failed:\n${details}${encodingHint(output)}`);
  }
  if (output === '') return;
  if (run.onWarning) run.onWarning(output);
  else context.logger.warn(output);
}

/** The tools of JDK 8 have no `--release`. */
async function withReleaseAsSupported(context: TaskContext, run: ToolRun): Promise<readonly string[]> {
  const { tool, javaHome, options } = run;
  const at = options.indexOf('--release');
  const jdk = at < 0 ? undefined : majorVersionOf(await toolVersion(context, 'javac', javaHome));
  if (jdk === undefined || jdk >= FIRST_WITH_RELEASE_OPTION) return options;

  const release = options[at + 1]!;
  if (Number(release) > jdk) {
    const advice = 'Lower the release, or set javaHome to a newer JDK.';
    throw new SlipwayError('COMPILATION_FAILED', `JDK ${jdk} cannot compile for the release ${release}. ${advice}`);
  }
  return options.toSpliced(at, 2, '-source', release, ...(tool === 'javac' ? ['-target', release] : []));
}

async function argumentsOf(context: TaskContext, { options, sources }: ToolRun): Promise<string[]> {
  const direct = options.filter((option) => !fitsArgumentFile(option));
  const names = sources.map((path) => sourceName(context.dir, path));
  const others = await withArgumentFile(context, [...options.filter(fitsArgumentFile), ...names]);
  return [...JVM_OPTIONS, ...direct, ...others];
}

/** An argument file can hold neither options for the JVM nor another argument file. */
function fitsArgumentFile(option: string): boolean {
  return !option.startsWith('-J') && !option.startsWith('@');
}

/** Relative names keep the diagnostics short. One that starts with a hyphen or `@` would not be read as a file. */
function sourceName(dir: string, path: string): string {
  if (!isWithin(dir, path)) return path;
  const name = relativePath(dir, path);
  return /^[-@]/.test(name) ? `./${name}` : name;
}

/** A JVM announces the options that it takes from the environment, which is no news about the sources. */
function diagnosticsIn(lines: readonly string[]): string {
  const diagnostics = lines.filter((line) => !line.startsWith('Picked up '));
  return diagnostics.join('\n').trimEnd();
}

function encodingHint(output: string): string {
  if (output.includes("'\\ufeff'")) {
    return '\nA source starts with a byte-order mark, which Java does not allow. Save it as UTF-8 without one.';
  }
  if (output.includes('unmappable character') || output.includes("'\\u0000'")) {
    return "\nA source is not in the expected encoding. Convert it, or set 'encoding'.";
  }
  return '';
}
