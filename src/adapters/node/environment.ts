import { isTextOrBytes } from '../../bytes/content.js';
import { invalidSetting } from '../../checks/values.js';
import { NO_HOME, type Environment, type Terminal } from '../environment.js';
import { attempt } from './attempt.js';

export function nodeEnvironment(): Environment {
  return {
    variables: process.env,
    platform: process.platform,
    arch: process.arch,
    execPath: process.execPath,
    get cwd() {
      return process.cwd();
    },
    get homeDir() {
      return findHome();
    },
    terminal: standardOutput(),
    openFileLimit,
  };
}

/** Node throws for a user who is not in the password file, unless HOME is set. */
function findHome(): string {
  return attempt(() => process.getBuiltinModule('node:os').homedir()) || NO_HOME;
}

/** Node tells it only in its diagnostic report, which takes some milliseconds. */
function openFileLimit(): number | undefined {
  const report = process.report as typeof process.report & { excludeNetwork: boolean };
  const { excludeNetwork } = report;
  // Or else the name of every open socket's peer is looked up.
  report.excludeNetwork = true;
  try {
    const { userLimits } = report.getReport() as { userLimits?: { open_files?: { soft: number | string } } };
    const limit = userLimits?.open_files?.soft;
    return typeof limit === 'number' ? limit : undefined;
  } finally {
    report.excludeNetwork = excludeNetwork;
  }
}

function standardOutput(): Terminal {
  return {
    get isTTY() {
      return process.stdout.isTTY;
    },
    get columns() {
      return process.stdout.columns;
    },
    write(text) {
      if (!isTextOrBytes(text)) throw invalidSetting('The text of terminal.write', 'a string', text);
      return process.stdout.write(text, surviveWriteError);
    },
  };
}

/**
 * A reader that has gone, as `head` does, must not end the process in the middle of a run.
 * A write's callback comes just before the stream's error event, and so in time to listen for it.
 */
function surviveWriteError(error: Error | null | undefined): void {
  if (error && process.stdout.listenerCount('error') === 0) process.stdout.once('error', () => undefined);
}
