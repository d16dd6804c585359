// Tells which Java a program belongs to. Starting a JVM is slow, so the JDK's `release` file is tried first.
import { parse } from 'node:path';
import type { FileContext } from '../../files/file-context.js';
import { readRelease } from './java-tools.js';
import { runProcess } from './run-process.js';

/** `java -version` prints `openjdk version "17.0.2" …`, and `javac -version` prints `javac 17.0.2`. */
const VERSION_IN_OUTPUT = /(?:version "|^javac )(\d[^\s"]*)/m;

/** Such as `17.0.2` or `1.8.0_392`. */
export async function versionOfTool(context: FileContext, tool: string): Promise<string> {
  const stated = (await readRelease(context, tool))?.match(/^JAVA_VERSION="(.+)"/m)?.[1];
  if (stated !== undefined) return stated;
  const lines = await outputOf(context, tool, ['-version']);
  return VERSION_IN_OUTPUT.exec(lines.join('\n'))?.[1] ?? lines.join(' ');
}

/** The property `java.vendor`. */
export async function vendorOfJava(context: FileContext, java: string): Promise<string | undefined> {
  const stated = (await readRelease(context, java))?.match(/^IMPLEMENTOR="(.+)"/m)?.[1];
  if (stated !== undefined) return stated;
  const lines = await outputOf(context, java, ['-XshowSettings:properties', '-version']);
  return /^\s*java\.vendor = (.*)$/m.exec(lines.join('\n'))?.[1];
}

/** 8 for `1.8.0_392`, and 17 for `17.0.2`. */
export function majorVersionOf(version: string): number | undefined {
  return parseInt(version.replace(/^1\./, '')) || undefined;
}

async function outputOf(context: FileContext, command: string, args: readonly string[]): Promise<string[]> {
  const lines: string[] = [];
  await runProcess(context, { command, args, cwd: parse(context.dir).root, onOutput: (line) => lines.push(line) });
  return lines;
}
