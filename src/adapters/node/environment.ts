import type { Environment } from '../environment.js';

export function nodeEnvironment(): Environment {
  return {
    variables: process.env,
    platform: process.platform,
    execPath: process.execPath,
    get cwd() {
      return process.cwd();
    },
    get homeDir() {
      return process.getBuiltinModule('node:os').homedir();
    },
    get terminal() {
      return process.stdout;
    },
  };
}
