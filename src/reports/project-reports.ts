import { show } from '../errors/describe.js';
import { compareText } from '../files/paths.js';
import type { ProjectInfo } from '../tasks/project-info.js';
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

/** Lists the tasks of a project and of those below it by group, and then the rules. It ends the configuration, and creates every task. */
export function formatTasks(project: ReportedProject): string {
  endConfigurationOf('formatTasks', project);
  const groups = new Map<string, string[]>();
  const rules = new Set<string>();
  const visit = ({ tasks, children }: ReportedProject): void => {
    for (const { path, group, description } of tasks.names.map((name) => tasks.get(name))) {
      const heading = group ? oneLine(group).replace(/^./u, (first) => first.toUpperCase()) : 'Other';
      if (!groups.has(heading)) groups.set(heading, []);
      groups.get(heading)!.push(described(path.slice(project.path.length).replace(/^:/, ''), description));
    }
    for (const rule of tasks.rules) rules.add(oneLine(rule));
    children.forEach(visit);
  };
  visit(project);
  const headings = [...groups.keys()].sort(
    (a, b) => Number(a === 'Other') - Number(b === 'Other') || compareText(a, b),
  );
  const sections = headings.map((heading) => section(`${heading} tasks`, groups.get(heading)!));
  if (project.defaultTasks.length > 0) sections.unshift(`Default tasks: ${[project.defaultTasks].flat().join(', ')}\n`);
  if (rules.size > 0) sections.push(section('Rules', [...rules]));
  return sections.length === 0 ? 'No tasks\n' : sections.join('\n');
}

/** Draws a project and those below it as a tree. */
export function formatProjects(project: ReportedProject): string {
  endConfigurationOf('formatProjects', project);
  const expand = ({
    parent,
    name,
    path,
    description,
    children,
  }: ReportedProject): { text: string; children: readonly ReportedProject[] } => ({
    text: described(parent ? `Project '${path}'` : `Root project '${name}'`, description),
    children,
  });
  return joinLines(treeLines(project, expand));
}

/** Lists a project's settings, and then its own and inherited `extra` values. */
export function formatProperties(project: ReportedProject): string {
  endConfigurationOf('formatProperties', project);
  const extraOf = ({ parent, extra }: ReportedProject): Record<string, unknown> => ({
    ...(parent && extraOf(parent)),
    ...extra,
  });
  const { name, path, dir, buildDir, group, version, description } = project;
  const settings = Object.entries({ name, path, dir, buildDir, group, version, description }).filter(
    ([, value]) => value !== undefined,
  );
  const extra = Object.entries(extraOf(project)).sort(([a], [b]) => compareText(a, b));
  return joinLines(
    [...settings, ...extra].map(
      ([key, value]) => `${oneLine(key)}: ${typeof value === 'string' ? oneLine(value) : show(value)}`,
    ),
  );
}

function section(heading: string, lines: readonly string[]): string {
  return joinLines([heading, '-'.repeat(heading.length), ...lines]);
}
