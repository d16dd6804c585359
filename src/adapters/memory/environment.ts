import { resolve } from 'node:path';
import type { Environment, Terminal } from '../environment.js';

/** An environment with no variables, whose every part can be set. */
export interface MemoryEnvironment extends Environment {
  /** The variables; empty at first. */
  variables: Record<string, string | undefined>;
  /** `'linux'` at first. */
  platform: string;
  /** `'x64'` at first. */
  arch?: string;
  /** `/project` at first. */
  cwd: string;
  /** `/home/user` at first. */
  homeDir: string;
  /** `/usr/bin/node` at first. */
  execPath: string;
  /** Collects what is printed. */
  readonly terminal: Terminal & {
    /** All that has been printed. */
    text: string;
  };
}

export function memoryEnvironment(): MemoryEnvironment {
  const terminal = {
    text: '',
    write(text: string): string {
      terminal.text += text;
      return terminal.text;
    },
  };
  return {
    variables: {},
    platform: 'linux',
    arch: 'x64',
    cwd: resolve('/project'),
    homeDir: resolve('/home/user'),
    execPath: resolve('/usr/bin/node'),
    terminal,
  };
}
