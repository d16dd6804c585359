import { guardSettings, type SettingRules } from '../../checks/settings-guard.js';
import { valueOf, type Lazy } from '../../files/lazy.js';
import type { TaskContext } from '../../tasks/task-context.js';
import { checkText } from '../../tasks/task-settings.js';
import { JavaSourceTask } from './java-source-task.js';

const RULES: SettingRules<Javadoc> = {
  guesses: { docTitle: 'title', windowTitle: 'title', javadocTool: 'javaHome', maxMemory: "args, with '-J-Xmx…'" },
};

/** Writes the HTML documentation of Java sources with `javadoc`. The pages hold no date. */
export class Javadoc extends JavaSourceTask {
  /** The title of the pages, as plain text. */
  title: Lazy<string | undefined>;

  /** Creates the task, with its inputs and outputs declared. */
  constructor(name: string) {
    super(name);
    this.inputs.property('title', () => valueOf(this.title));
    guardSettings(this, Javadoc, RULES, arguments.length);
  }

  /** Runs `javadoc`. */
  protected override async action(context: TaskContext): Promise<void> {
    const options = ['-quiet', '-notimestamp', '-docencoding', 'UTF-8', '-charset', 'UTF-8'];
    const title = valueOf(this.title) ?? '';
    if (title !== '') options.push('-doctitle', escapeTitle(checkText(this, 'title', title)));
    await this.runTool(context, 'javadoc', options);
  }
}

/** The tool takes a title as HTML, and one that starts with `@` or a hyphen as an argument file or an option. */
function escapeTitle(title: string): string {
  return title.replace(/[&<>@]|^-/g, (special) => `&#${special.charCodeAt(0)};`);
}
