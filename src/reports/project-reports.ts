// A project as text: its tasks, its tree and its settings.
import { show } from '../errors/describe.js';
import { compareText } from '../files/paths.js';
import { treeOf, type ProjectInfo } from '../tasks/project-info.js';
import type { Task } from '../tasks/task.js';
import { endConfigurationOf } from './subjects.js';
import { described, joinLines, oneLine, treeLines } from './text.js';

/** What reports read of a project. Every {@link Project} is one. */
export interface ReportedProject extends ProjectInfo {
  /** The project above. */
  readonly parent: ReportedProject | undefined;
  /** The projects directly below. */
  readonly children: readonly ReportedProject[];
  /** The organisation that publishes it. */
  readonly group: string | undefined;
  /** What it is. */
  readonly description: string | undefined;
  /** What a request that names no task runs. */
  readonly defaultTasks: readonly string[];
  /** The user's own values. */
  readonly extra: Readonly<Record<string, unknown>>;
  /** Its tasks and rules. */
  readonly tasks: {
    /** The names of the tasks. */
    readonly names: readonly string[];
    /** The descriptions of the rules. */
    readonly rules: readonly string[];
    /** Gives a task by its name. */
    get(name: string): Task;
  };
  /** Calls the `afterConfigure` hooks that are due. @internal */
  endConfiguration(): void;
}

const UNGROUPED = 'Other';

/**
 * Lists the tasks of a project and of those below it by group, and then the rules.
 * It ends the configuration, and creates every task.
 */
export function formatTasks(project: ReportedProject): string {
  endConfigurationOf('formatTasks', project);
  const groups = taskLinesByHeading(project);
  const headings = [...groups.keys()].sort(compareHeadings);
  const sections = headings.map((heading) => section(`${heading} tasks`, groups.get(heading)!));

  const defaultTasks = [project.defaultTasks ?? []].flat();
  if (defaultTasks.length > 0) sections.unshift(`Default tasks: ${oneLine(defaultTasks.join(', '))}\n`);

  const rules = new Set(treeOf(project).flatMap(({ tasks }) => tasks.rules.map(oneLine)));
  if (rules.size > 0) sections.push(section('Rules', [...rules]));
  return sections.length === 0 ? 'No tasks\n' : sections.join('\n');
}

/** Draws a project and those below it as a tree. */
export function formatProjects(project: ReportedProject): string {
  endConfigurationOf('formatProjects', project);
  return joinLines(treeLines(project, (each) => ({ text: titleOf(each), children: each.children })));
}

/** Lists a project's settings, and then its own and inherited `extra` values. */
export function formatProperties(project: ReportedProject): string {
  endConfigurationOf('formatProperties', project);
  const { name, path, dir, buildDir, group, version, description } = project;
  const settings = Object.entries({ name, path, dir, buildDir, group, version, description });
  const given = settings.filter(([, value]) => value !== undefined);
  const extra = Object.entries(inheritedExtraOf(project)).sort(([a], [b]) => compareText(a, b));
  return joinLines([...given, ...extra].map(([key, value]) => propertyLine(key, value)));
}

function taskLinesByHeading(project: ReportedProject): Map<string, string[]> {
  const groups = new Map<string, string[]>();
  for (const { tasks } of treeOf(project)) {
    for (const { path, group, description } of tasks.names.map((name) => tasks.get(name))) {
      const heading = group ? capitalised(oneLine(group)) : UNGROUPED;
      const relativePath = path.slice(project.path.length).replace(/^:/, '');
      if (!groups.has(heading)) groups.set(heading, []);
      groups.get(heading)!.push(described(relativePath, description));
    }
  }
  return groups;
}

function capitalised(text: string): string {
  return text.replace(/^./u, (first) => first.toUpperCase());
}

/** By name, with the tasks that have no group last. */
function compareHeadings(a: string, b: string): number {
  return Number(a === UNGROUPED) - Number(b === UNGROUPED) || compareText(a, b);
}

function titleOf({ parent, name, path, description }: ReportedProject): string {
  return described(parent ? `Project '${path}'` : `Root project '${name}'`, description);
}

function inheritedExtraOf({ parent, extra }: ReportedProject): Record<string, unknown> {
  return { ...(parent && inheritedExtraOf(parent)), ...extra };
}

function propertyLine(key: string, value: unknown): string {
  return `${oneLine(key)}: ${oneLine(typeof value === 'string' ? value : show(value))}`;
}

function section(heading: string, lines: readonly string[]): string {
  return joinLines([heading, '-'.repeat(heading.length), ...lines]);
}
