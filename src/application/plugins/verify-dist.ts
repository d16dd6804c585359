// Starts a distribution as its users will: through its script, and where nothing of the project can be found.
import { delimiter, dirname, join } from 'node:path';
import { writeFolder } from '../../builtins/files/write-folder.js';
import { runProcess, type ProcessOptions } from '../../builtins/processes/run-process.js';
import { uniqueToken } from '../../bytes/digest.js';
import { guardSettings } from '../../checks/settings-guard.js';
import { invalidSetting } from '../../checks/values.js';
import type { CopySpec } from '../../copy/copy-spec.js';
import { show } from '../../errors/describe.js';
import { SlipwayError } from '../../errors/slipway-error.js';
import { FileCollection } from '../../files/file-collection.js';
import { ancestorsOf, childPath, isWithin } from '../../files/paths.js';
import { realLocation } from '../../files/walk.js';
import { turnOf } from '../../incremental/turn.js';
import type { StartScriptDetails } from '../../scripts/details.js';
import { perStage } from '../../tasks/per-run.js';
import type { TaskContext } from '../../tasks/task-context.js';
import { Task } from '../../tasks/task.js';
import type { ProgramDistributionSpec } from '../program/program-spec.js';
import { scriptPath } from '../program/script-plan.js';

type Program = ProgramDistributionSpec<StartScriptDetails>;

const DEFAULT_TIMEOUT_MS = 60_000;

/** Each would let the program load code that did not ship. */
const SEARCH_PATHS = { NODE_PATH: undefined, CLASSPATH: undefined };

export class VerifyDist extends Task {
  #subject: { program: Program; layout: CopySpec } | undefined;
  readonly #entries = perStage((context) => this.#subject!.layout.entries(context));

  constructor(name: string) {
    super(name);
    this.timeoutMs = DEFAULT_TIMEOUT_MS;
    guardSettings(this, VerifyDist, { guesses: { args: "the application's verifyWith(…)" } });
  }

  verify(program: Program, layout: CopySpec): void {
    this.#subject = { program, layout };
    const sources = FileCollection.deferred(async (context) => {
      const entries = await this.#entries.forInputs(context);
      return entries.flatMap(({ type, source }) => (type === 'file' && source) || []);
    });
    this.inputs.files(sources.builtBy(layout.sources));
  }

  protected override async action(context: TaskContext): Promise<void> {
    const { program } = this.#subject!;
    const { fs } = context;
    const scratchDir = join(await folderAwayFromProject(context), `slipway-verify-${uniqueToken()}`);
    const home = join(scratchDir, program.folderName);
    const command = commandFor(program, home, context);
    const entries = await this.#entries.forAction(context);

    await fs.mkdir(scratchDir);
    try {
      await fs.chmod(scratchDir, 0o700);
      await fs.mkdir(home);
      await writeFolder(context, { dir: home, entries, present: [], stale: [], ownsFolders: true });
      await start(context, { ...command, cwd: scratchDir });
    } finally {
      await fs.remove(scratchDir);
    }
  }
}

function commandFor(
  program: Program,
  home: string,
  { environment }: TaskContext,
): Pick<ProcessOptions, 'command' | 'args'> {
  const { startScripts, firstLauncher, verificationArgs: args = [] } = program;
  const platform = environment.platform === 'win32' ? 'windows' : 'unix';
  if (!startScripts.platforms.includes(platform)) {
    throw invalidSetting(
      'For verifyWith on this machine, startScripts.platforms',
      `a list with '${platform}'`,
      startScripts.platforms,
    );
  }

  return { command: childPath(home, scriptPath(startScripts, firstLauncher, platform)), args };
}

async function start(context: TaskContext, options: ProcessOptions): Promise<void> {
  const { variables, execPath } = context.environment;
  // The host may be a tool with a Node of its own.
  const PATH = [variables.PATH, dirname(execPath)].filter(Boolean).join(delimiter);
  await runProcess(context, {
    ...options,
    environment: { ...SEARCH_PATHS, PATH },
    onOutput: (line) => context.logger.info(line),
    onStart: (lastOutput) => {
      turnOf(context)!.timeoutDetail = lastOutput;
    },
  });
}

/** Node looks for packages in every folder above a program, so none of those may have any. */
async function folderAwayFromProject({ fs, environment, task, dir }: TaskContext): Promise<string> {
  const { TMPDIR, TMP, TEMP } = environment.variables;
  const projectDir = await realLocation(fs, task.project?.root.dir ?? dir);
  const candidates = [TMPDIR, TMP, TEMP, ...(environment.platform === 'win32' ? [] : ['/tmp', '/var/tmp'])];
  for (const candidate of candidates) {
    if (!candidate) continue;
    const folder = await realLocation(fs, candidate);
    const above = await Promise.all(
      [folder, ...ancestorsOf(folder)].map((path) => fs.stat(join(path, 'node_modules'))),
    );
    if (!isWithin(projectDir, folder) && !above.some(Boolean)) return folder;
  }
  throw new SlipwayError(
    'INVALID_SETTING',
    `Task ${show(task.path)} needs a temporary folder outside the project, with no node_modules at or above it. ` +
      'Set TMPDIR to one.',
  );
}
