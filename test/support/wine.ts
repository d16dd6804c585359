import { execFileSync, spawnSync, type StdioOptions } from 'node:child_process';
import { closeSync, mkdirSync, mkdtempSync, openSync, readFileSync, realpathSync, rmSync, statSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { afterAll, type TestContext } from 'vitest';
import { need } from './programs.js';
import { reportOf } from './shells.js';

const COMPILER = 'x86_64-w64-mingw32-gcc';

const STAND_IN = String.raw`
#include <fcntl.h>
#include <io.h>
#include <stdio.h>
#include <stdlib.h>
#include <windows.h>
int wmain(int count, wchar_t **args) {
  static char text[100000];
  _setmode(1, _O_BINARY);
  fwrite("STARTED", 1, 8, stdout);
  for (int i = 0; i < count; i++) {
    int length = WideCharToMultiByte(CP_UTF8, 0, args[i], -1, text, sizeof text, NULL, NULL);
    fwrite(text, 1, length, stdout);
  }
  for (int i = 0; i < 10; i++) {
    wchar_t name[] = { L'S', L'H', L'O', L'W', L'0' + i, 0 };
    if (!_wgetenv(name)) continue;
    fwrite(text, 1, WideCharToMultiByte(CP_UTF8, 0, _wgetenv(name), -1, text, sizeof text, NULL, NULL), stdout);
  }
  return getenv("EXIT_CODE") ? atoi(getenv("EXIT_CODE")) : 0;
}`;

export const windowsPath = (path: string) => `Z:${path.replaceAll('/', '\\')}`;

/**
 * Call it at the top of a test file. The function that it returns starts, on first use, a Wine prefix and server for
 * that file alone; both go when its tests end.
 */
export function useWine() {
  let dir: string | undefined;
  const base = () => ({
    PATH: process.env.PATH,
    HOME: dir,
    LC_ALL: 'C.UTF-8',
    WINEPREFIX: join(dir!, 'prefix'),
    WINEDEBUG: '-all',
    WINEDLLOVERRIDES: 'mscoree,mshtml=',
  });

  afterAll(() => {
    if (!dir) return;
    // Both act on the server of WINEPREFIX only.
    for (const flag of ['-k', '-w']) spawnSync('wineserver', [flag], { env: base(), stdio: 'ignore' });
    rmSync(dir, { recursive: true, force: true });
  });

  return (context: TestContext) => {
    need(context, 'wine', 'wineserver', COMPILER);
    if (!dir) {
      dir = realpathSync(mkdtempSync(join(tmpdir(), 'slipway-wine-')));
      for (const folder of ['prefix', 'jdk/bin']) mkdirSync(join(dir, folder), { recursive: true });
      execFileSync(COMPILER, ['-municode', '-x', 'c', '-', '-o', join(dir, 'jdk/bin/java.exe')], { input: STAND_IN });
      // Services that inherit a pipe would hold it open, so they are started with none.
      execFileSync('wineserver', ['-p300'], { env: base(), stdio: 'ignore' });
      execFileSync('wine', ['wineboot', '-i'], { env: base(), stdio: 'ignore' });
    }
    const jdk = join(dir, 'jdk');
    return {
      /** A program that prints its arguments as the Unix stand-in does, and after them the variables SHOW0 to SHOW9. */
      standIn: join(jdk, 'bin/java.exe'),
      /** Runs a Windows program to its end. Node cannot use a Unix pipe there, so the output goes through a file. */
      runProgram(cwd: string, program: string, args: string[]) {
        const log = join(dir!, 'output.txt');
        const output = openSync(log, 'w');
        const env = { ...base(), WINEPATH: windowsPath(dirname(program)) };
        const options = { cwd, env, timeout: 150_000, stdio: ['ignore', output, output] as StdioOptions };
        // Node refuses the version of Windows that Wine tells by default.
        execFileSync('wine', ['winecfg', '-v', 'win10'], { env, stdio: 'ignore' });
        const start = () => spawnSync('wine', [program, ...args], options).status;
        const first = start();
        const status = first === 1 && statSync(log).size === 0 ? start() : first;
        closeSync(output);
        return { status, output: readFileSync(log, 'utf8') };
      },
      /** Runs a batch file, given by its path from `cwd`. JAVA_HOME holds the stand-in unless `env` says otherwise. */
      run(
        cwd: string,
        script: string,
        { args = [], env = {} }: { args?: string[]; env?: Record<string, string | undefined> } = {},
      ) {
        const options = {
          cwd,
          encoding: 'utf8',
          timeout: 60_000,
          env: { ...base(), JAVA_HOME: windowsPath(jdk), ...env },
        } as const;
        const start = () => spawnSync('wine', ['cmd', '/c', script.replaceAll('/', '\\'), ...args], options);
        const first = start();
        // About one start in a thousand, Wine finds an address that it needs taken, and exits before cmd.exe runs.
        const mayNotHaveStarted = first.status === 1 && first.stdout === '' && first.stderr === '';
        return reportOf(mayNotHaveStarted ? start() : first);
      },
    };
  };
}
