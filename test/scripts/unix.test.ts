import { spawnSync } from 'node:child_process';
import { mkdtempSync, readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import {
  appHome,
  arg,
  env,
  UnixNodeStartScriptGenerator,
  UnixStartScriptGenerator,
  type JavaAppStartScriptGenerationDetails,
} from 'slipway';
import { describe, expect, test } from 'vitest';
import { need } from '../support/programs.js';
import { scratch } from '../support/scratch.js';
import { generate, runScript, SHELLS, standInJdk, writeProgram, writeStandIn } from '../support/shells.js';
import { RUNS, samplesOf, SEED, textOf } from './round-trip.js';

const demo = { applicationName: 'demo', mainClassName: 'demo.Main', classpath: ['lib/z.jar', 'lib/a.jar'] };
const AWKWARD = [
  ...'a-=  \t\n\r\'"\\$`*?[]{}()<>|&;#~!%^é日😀\u0081\u00a0\u3000\u0001',
  '$HOME',
  '$(id)',
  '${x}',
  '<%=',
  '%>',
];

function install(details: Partial<JavaAppStartScriptGenerationDetails> = {}) {
  const home = scratch();
  const script = writeProgram(
    join(home, details.scriptRelPath ?? 'bin/demo'),
    generate(new UnixStartScriptGenerator(), { ...demo, ...details }),
  );
  return { home, script, JAVA_HOME: standInJdk(home) };
}

describe.for(SHELLS)('under %s', (shell) => {
  test('random options, names, paths and arguments arrive unchanged', (context) => {
    need(context, shell);
    const dir = scratch();
    const JAVA_HOME = standInJdk(dir);
    const text = textOf(AWKWARD);
    const name = textOf(AWKWARD, 1).map((value) => `x${value}`);
    const inputs = fc.record({
      samples: samplesOf(text),
      ONE: text,
      TWO: text,
      folder: name,
      app: name,
      main: name,
      jars: fc.array(name, { minLength: 1, maxLength: 3 }),
      args: fc.array(text, { maxLength: 3 }),
    });
    fc.assert(
      fc.property(inputs, ({ samples, ONE, TWO, folder, app, main, jars, args }) => {
        const home = join(mkdtempSync(join(dir, 'case')), folder);
        const details = {
          applicationName: app,
          mainClassName: main,
          classpath: jars,
          defaultJvmOpts: samples.map(({ option }) => option),
          appNameSystemProperty: 'name',
        };
        const script = writeProgram(join(home, 'bin', app), generate(new UnixStartScriptGenerator(), details));
        const options = samples.map((sample) => sample.expected(home, { ONE, TWO })).filter(Boolean);
        expect(runScript(shell, script, { args, env: { JAVA_HOME, ONE, TWO } })).toMatchObject({
          stderr: '',
          args: [
            ...options,
            `-Dname=${app}`,
            '-classpath',
            jars.map((jar) => `${home}/${jar}`).join(':'),
            main,
            ...args,
          ],
        });
      }),
      { seed: SEED, numRuns: RUNS },
    );
  });

  test('random words, quoted in any of the three ways, come out of JAVA_OPTS unchanged', (context) => {
    need(context, shell);
    const { script, JAVA_HOME } = install();
    const quotings = [
      (text: string) => `'${text.replaceAll("'", "'\\''")}'`,
      (text: string) => `"${text.replace(/["$`]|\\(?![a-z*])/g, '\\$&')}"`,
      (text: string) => text.replace(/[ \t\r'"\\]/g, '\\$&').replaceAll('\n', "'\n'") || '""',
    ];
    const piece = fc.tuple(textOf(AWKWARD), fc.constantFrom(...quotings), fc.constantFrom('', '', '\\\n'));
    const word = fc.tuple(fc.array(piece, { minLength: 1, maxLength: 3 }), textOf([...' \t\r\n'], 1));
    fc.assert(
      fc.property(fc.array(word, { maxLength: 12 }), (words) => {
        const JAVA_OPTS = words
          .map(([pieces, gap]) => pieces.map(([text, quote, lineBreak]) => quote(text) + lineBreak).join('') + gap)
          .join('');
        const expected = words.map(([pieces]) => pieces.map(([text]) => text).join('')).filter(Boolean);
        expect(runScript(shell, script, { env: { JAVA_HOME, JAVA_OPTS } }).args?.slice(0, -3)).toEqual(expected);
      }),
      { seed: SEED, numRuns: RUNS },
    );
  });

  test('a long options variable is split whole', (context) => {
    need(context, shell);
    const { script, JAVA_HOME } = install();
    const words = Array.from({ length: 200 }, (_, index) => `-Dlimits${index}={"requests": ${index}}`);
    const JAVA_OPTS = words.map((word) => `'${word}'`).join('\n');
    expect(
      runScript(shell, script, { env: { JAVA_HOME, JAVA_OPTS: `${JAVA_OPTS} \\x\\y` } }).args?.slice(0, -3),
    ).toEqual([...words, 'xy']);
  });

  test("Java replaces the shell, in the caller's folder and with the caller's variables", (context) => {
    need(context, shell);
    const { home, script, JAVA_HOME } = install({ defaultJvmOpts: [arg`-Dhome=${appHome}`] });
    writeProgram(
      join(JAVA_HOME, 'bin/java'),
      `#!/bin/sh\nprintf '%s\\0' STARTED java "$PPID" "$(pwd -P)" "$1" ` +
        `"\${APP_HOME-unset}" "$OLDPWD" "$(env | grep -c ^slipway_)"\n`,
    );
    const cwd = scratch();
    const launch = (more: object) =>
      runScript(shell, script, { cwd, env: { JAVA_HOME, JAVA_OPTS: '-ea', ...more } }).args;
    const expected = (variable: string) => [
      String(process.pid),
      cwd,
      `-Dhome=${home}`,
      variable,
      expect.not.stringContaining(home),
      '0',
    ];
    expect(launch({ APP_HOME: 'mine' })).toEqual(expected('mine'));
    expect(launch({ APP_HOME: '' })).toEqual(expected(''));
    expect(launch({})).toEqual(expected('unset'));
  });

  test('Java comes from the bundle, else JAVA_HOME, else PATH, else the script says so', (context) => {
    need(context, shell);
    const { home, script, JAVA_HOME } = install();
    const onPath = writeStandIn(join(home, 'path/java'));
    const PATH = join(home, 'path');
    expect(runScript(shell, script, { env: { JAVA_HOME, PATH } }).program).toBe(join(JAVA_HOME, 'bin/java'));
    expect(runScript(shell, script, { env: { JAVA_HOME: '', PATH } }).program).toBe(onPath);
    expect(runScript(shell, script, { env: { PATH: home } })).toMatchObject({
      status: 1,
      stderr: 'demo: Java was not found. Set JAVA_HOME, or put java on the PATH.\n',
    });

    const bundled = install({ runtimeDir: 'my jre' });
    expect(runScript(shell, bundled.script, { env: { JAVA_HOME, PATH } })).toMatchObject({
      status: 1,
      args: undefined,
      stderr: expect.stringContaining('bundled Java'),
    });
    const own = writeStandIn(join(bundled.home, 'my jre/bin/java'));
    expect(runScript(shell, bundled.script, { env: { JAVA_HOME, PATH } }).program).toBe(own);
  });

  test('the home is found from a deep script, through a link to its folder', (context) => {
    need(context, shell);
    const { home, JAVA_HOME } = install({ scriptRelPath: 'a/b/c/demo' });
    const cwd = scratch();
    symlinkSync(join(home, 'a/b/c'), join(cwd, 'tools'));
    expect(runScript(shell, 'tools/demo', { cwd, env: { JAVA_HOME } }).args?.[1]).toBe(
      `${home}/lib/z.jar:${home}/lib/a.jar`,
    );
  });
});

test.for(['bash', 'ksh'])('the home is found when %s itself looks the script up on the PATH', (shell, context) => {
  need(context, shell);
  const { home, JAVA_HOME } = install();
  expect(runScript(shell, 'demo', { cwd: scratch(), env: { JAVA_HOME, PATH: join(home, 'bin') } }).args?.[1]).toBe(
    `${home}/lib/z.jar:${home}/lib/a.jar`,
  );
});

test('a last backslash in an options variable stays, and an open quote names its variable', (context) => {
  need(context, 'dash');
  const { script, JAVA_HOME } = install({ optsEnvironmentVar: 'MINE' });
  expect(
    runScript('dash', script, { env: { JAVA_HOME, MINE: '-Da=c:\\', DEMO_OPTS: '-no' } }).args?.slice(0, -3),
  ).toEqual(['-Da=c:\\']);
  expect(runScript('dash', script, { env: { JAVA_HOME, MINE: "-Da=it's" } })).toMatchObject({
    status: 1,
    stderr: "demo: MINE has a quote that is not closed: -Da=it's\n",
  });
});

test('where there is a cygpath, Java is given Windows paths', (context) => {
  need(context, 'dash');
  const { home, script, JAVA_HOME } = install({ defaultJvmOpts: [arg`-Dconf=${appHome}/conf`] });
  writeProgram(
    join(home, 'tools/cygpath'),
    `#!/bin/sh\nfor last; do :; done\necho "C:$(echo "$last" | /bin/sed 's/:/;C:/g')"\n`,
  );
  expect(runScript('dash', script, { env: { JAVA_HOME, PATH: join(home, 'tools') } }).args).toEqual([
    `-Dconf=C:${home}/conf`,
    '-classpath',
    `C:${home}/lib/z.jar;C:${home}/lib/a.jar`,
    'demo.Main',
  ]);
});

test.for(['C:\\demo\\bin\\demo', 'C:/demo/bin/demo'])(
  'where there is a cygpath, %s finds its home',
  (path, context) => {
    need(context, 'dash');
    const { home, script, JAVA_HOME } = install();
    const cwd = scratch({ [path]: readFileSync(script) });
    writeProgram(
      join(cwd, 'cygpath'),
      `#!/bin/sh\nfor last; do :; done\n[ "$1" = -u ] && echo ${script} || echo "$last"\n`,
    );
    expect(runScript('dash', path, { cwd, env: { JAVA_HOME, PATH: cwd } }).args?.[1]).toContain(`${home}/lib/z.jar`);
  },
);

test('every shape of script is clean under ShellCheck', (context) => {
  need(context, 'shellcheck');
  const defaultJvmOpts = [
    '-Da=$x `y` "z" \\',
    arg`-Db=${appHome}x${env('PORT', '80')}${env('CONF', arg`${appHome}/it's`)}`,
  ];
  const shapes = [
    {},
    { defaultJvmOpts, runtimeDir: 'jre' },
    { classpath: [] },
    { defaultJvmOpts: [env('A'), env('B', env('C'))], defaultArgs: ['a'], defaultEnvironment: { HOSTNAME: appHome } },
    { mainModule: 'demo', modulePath: ['lib'] },
    { executableJar: 'lib/a.jar', scriptRelPath: 'demo' },
  ];
  const scripts = shapes.map((shape) => generate(new UnixStartScriptGenerator(), { ...demo, ...shape }));
  scripts.push(generate(new UnixNodeStartScriptGenerator(), { applicationName: 'demo', entryFile: 'lib/main.js' }));
  for (const input of scripts) {
    expect(spawnSync('shellcheck', ['-'], { input, encoding: 'utf8' })).toMatchObject({ stdout: '', status: 0 });
  }
});
