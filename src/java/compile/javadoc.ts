import { valueOf, type Lazy } from '../../files/lazy.js';
import type { TaskContext } from '../../tasks/task-context.js';
import { JavaSourceTask } from './java-source-task.js';

/** Writes the HTML documentation of Java sources with `javadoc`. The pages hold no date. */
export class Javadoc extends JavaSourceTask {
  /** The title of the pages, as plain text. */
  title: Lazy<string | undefined>;

  /** Creates the task, with its inputs and outputs declared. */
  constructor(name: string) {
    super(name);
    this.inputs.property('title', () => valueOf(this.title));
  }

  /** Runs `javadoc`. */
  protected override async action(context: TaskContext): Promise<void> {
    // The tool takes a title as HTML, and one that starts with @ as an argument file.
    const title = valueOf(this.title)?.replace(/[&<>@]|^-/g, (special) => `&#${special.charCodeAt(0)};`);
    await this.runTool(context, 'javadoc', [
      '-quiet',
      '-notimestamp',
      '-docencoding',
      'UTF-8',
      '-charset',
      'UTF-8',
      ...(title ? ['-doctitle', title] : []),
    ]);
  }
}
