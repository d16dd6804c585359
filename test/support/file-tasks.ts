import { execFileSync } from 'node:child_process';
import { readdirSync, readlinkSync } from 'node:fs';
import { Project, type BuildError, type SlipwayError, type Task } from 'slipway';
import { memoryAdapters } from 'slipway/testing';
import { scratch } from './scratch.js';

/** A project in a scratch folder that holds the given files. */
export function diskProject(
  files: Record<string, string | Uint8Array> = {},
  adapters?: ConstructorParameters<typeof Project>[0]['adapters'],
) {
  return new Project({ name: 'shop', version: '1.0', dir: scratch(files), adapters });
}

/** A project in `/project` of an in-memory world. Absolute names put files elsewhere in it. */
export async function memoryProject(files: Record<string, string | Uint8Array> = {}) {
  const adapters = memoryAdapters();
  const project = new Project({ name: 'shop', version: '1.0', dir: '/project', adapters });
  await adapters.fs.mkdir(project.dir);
  for (const [path, content] of Object.entries(files)) await adapters.fs.writeFile(project.file(path), content);
  return { project, adapters, fs: adapters.fs };
}

/** Runs a task, and gives its result. */
export async function runTask(project: Project, task: Task, options?: Parameters<Project['run']>[1]) {
  return (await project.run([task.name], options)).resultOf(task)!;
}

export async function outcomeOf(project: Project, task: Task, options?: Parameters<Project['run']>[1]) {
  return (await runTask(project, task, options)).outcome;
}

/** The error with which a task fails, as `CODE: message`. */
export async function failureOf(project: Project, task: Task, options?: Parameters<Project['run']>[1]) {
  const error = await project.run([task.name], options).then(
    () => undefined,
    (thrown: BuildError) => (thrown.result?.resultOf(task)?.error ?? thrown) as SlipwayError,
  );
  if (!error) throw new Error(`Task ${task.name} did not fail.`);
  return `${error.code}: ${error.message}`;
}

/** Runs a program, and gives its output. It throws if the program fails. */
export function output(
  command: string,
  args: string[],
  options: { cwd?: string; env?: Record<string, string>; input?: Buffer } = {},
) {
  return execFileSync(command, args, {
    ...options,
    encoding: 'utf8',
    env: { ...process.env, LC_ALL: 'C.UTF-8', ...options.env },
    stdio: 'pipe',
    maxBuffer: 2 ** 28,
  });
}

/** The files below `dir` that this process has open. It needs Linux. */
export function openFiles(dir: string) {
  return readdirSync('/proc/self/fd').flatMap((fd) => {
    try {
      return [readlinkSync(`/proc/self/fd/${fd}`)].filter((path) => path.startsWith(dir));
    } catch {
      return [];
    }
  });
}

/** Seeded bytes that deflate to about half their size. */
export function noise(length: number, seed = 1) {
  const bytes = Buffer.alloc(length);
  for (let i = 0, state = seed; i < length; i++) {
    state = (Math.imul(state, 1103515245) + 12345) >>> 0;
    bytes[i] = 97 + (state >>> 28);
  }
  return bytes;
}
