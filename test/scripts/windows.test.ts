import { copyFileSync, mkdirSync, mkdtempSync } from 'node:fs';
import { dirname, join } from 'node:path';
import fc from 'fast-check';
import { WindowsStartScriptGenerator, type JavaAppStartScriptGenerationDetails } from 'slipway';
import { expect, test } from 'vitest';
import { scratch, writeFiles } from '../support/scratch.js';
import { generate } from '../support/shells.js';
import { useWine, windowsPath } from '../support/wine.js';
import { RUNS, samplesOf, SEED, textOf } from './round-trip.js';

const startWine = useWine();
const demo = { applicationName: 'demo', mainClassName: 'demo.Main', classpath: ['lib/z.jar', 'lib/a.jar'] };

// Unlike cmd.exe, Wine expands a % in the value of a variable again, so only literal text has one here.
const IN_NAMES = [..."a =&()!^'$`,@~", '!OS!', '{dq}', '{BS}', '{o}', '{'];
const IN_VALUES = [...IN_NAMES, ...'""\\\\|<>*?;:/\t'];

function install(details: Partial<JavaAppStartScriptGenerationDetails> = {}, home = scratch()) {
  writeFiles(home, { 'bin/demo.bat': generate(new WindowsStartScriptGenerator(), { ...demo, ...details }) });
  return home;
}

test('random options, variables and paths arrive unchanged', (context) => {
  const wine = startWine(context);
  const dir = scratch();
  const value = textOf([...IN_VALUES, 'é']);
  const inputs = fc.record({
    samples: samplesOf(textOf([...IN_VALUES, '%', '%OS%', '%1']), textOf(IN_VALUES)),
    ONE: value,
    TWO: value,
    folder: textOf([...IN_NAMES, 'é']).map((name) => `${name}x`),
    jars: fc.array(
      textOf([...IN_NAMES, '%']).map((name) => `${name}.jar`),
      { minLength: 1, maxLength: 3 },
    ),
    words: fc.array(textOf([...IN_NAMES, ...'|<>;']), { maxLength: 3 }),
  });
  fc.assert(
    fc.property(inputs, ({ samples, ONE, TWO, folder, jars, words }) => {
      const installed = install(
        { classpath: jars, defaultJvmOpts: samples.map(({ option }) => option) },
        join(mkdtempSync(join(dir, 'case')), folder),
      );
      const home = windowsPath(installed);
      const JAVA_OPTS = words.map((word) => (/^[^ ]+$/.test(word) ? word : `"${word}"`)).join(' ');
      expect(
        wine.run(installed, 'bin/demo.bat', { args: ['a!OS!', 'b & c'], env: { ONE, TWO, JAVA_OPTS } }),
      ).toMatchObject({
        stdout: '',
        stderr: '',
        args: [
          ...samples.map((sample) => sample.expected(home, { ONE, TWO })).filter(Boolean),
          ...words.filter(Boolean),
          '-classpath',
          jars.map((jar) => `${home}\\${jar}`).join(';'),
          'demo.Main',
          'a!OS!',
          'b & c',
        ],
      });
    }),
    { seed: SEED, numRuns: 2 * RUNS },
  );
});

test('random default arguments and variables arrive unchanged', (context) => {
  const wine = startWine(context);
  const samples = samplesOf(textOf(IN_VALUES));
  const value = textOf(IN_VALUES);
  fc.assert(
    fc.property(samples, samples, value, (args, variables, ONE) => {
      const defaults = variables.map(({ option }, index) => [`SHOW${index}`, option]);
      const installed = install({
        defaultArgs: args.map(({ option }) => option),
        defaultEnvironment: { ...Object.fromEntries(defaults), SHOW9: 'unused' },
      });
      const expected = (list: typeof args) => list.map((sample) => sample.expected(windowsPath(installed), { ONE }));
      expect(wine.run(installed, 'bin/demo.bat', { args: ['x'], env: { ONE, SHOW9: 'set' } }).args?.slice(3)).toEqual([
        ...expected(args),
        'x',
        // Windows has no empty variables.
        ...expected(variables).filter(Boolean),
        'set',
      ]);
    }),
    { seed: SEED, numRuns: RUNS },
  );
});

test("empty words among the user's options are dropped", (context) => {
  const { args } = startWine(context).run(install(), 'bin/demo.bat', {
    env: { JAVA_OPTS: '""', DEMO_OPTS: '"" "" -Da="" ""' },
  });
  expect(args?.slice(0, -3)).toEqual(['-Da=']);
});

// Wine shows neither of these rules of cmd.exe, so the text is read.
test('the home is found in a subroutine, and the last command is a program', () => {
  const lines = generate(new WindowsStartScriptGenerator(), demo).split('\r\n');
  const beforeUse = lines.slice(
    0,
    lines.findIndex((line) => line.includes('%~dp0')),
  );
  expect(lines).toContain(`call ${beforeUse.findLast((line) => line.startsWith(':'))}`);
  expect(lines.at(-2)).toBe('"%COMSPEC%" /d /c exit %SLIPWAY_EXIT%');
});

test('Java comes from the bundle, else JAVA_HOME, else PATH, else the script says so', (context) => {
  const wine = startWine(context);
  const home = install();
  const copyJava = (path: string) => {
    mkdirSync(dirname(path), { recursive: true });
    copyFileSync(wine.standIn, path);
    return windowsPath(path);
  };
  const onPath = copyJava(join(home, 'path (x86)/java.exe'));
  const inHome = copyJava(join(home, 'R & D/bin/java.exe'));
  const WINEPATH = windowsPath(join(home, 'path (x86)'));
  expect(
    wine.run(home, 'bin/demo.bat', { env: { WINEPATH, JAVA_HOME: `"${windowsPath(join(home, 'R & D'))}"` } }).program,
  ).toBe(inHome);
  expect(wine.run(home, 'bin/demo.bat', { env: { WINEPATH, JAVA_HOME: undefined } }).program).toBe(onPath);
  expect(wine.run(home, 'bin/demo.bat', { env: { JAVA_HOME: undefined } })).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('Java was not found'),
  });

  const bundled = install({ runtimeDir: 'my jre' });
  expect(wine.run(bundled, 'bin/demo.bat')).toMatchObject({
    status: 1,
    args: undefined,
    stderr: expect.stringContaining('bundled Java'),
  });
  const own = copyJava(join(bundled, 'my jre/bin/java.exe'));
  expect(wine.run(bundled, 'bin/demo.bat').program).toBe(own);
});

test('a calling batch file goes on with its own variables, unless the exit variable is set', (context) => {
  const wine = startWine(context);
  const home = install({ exitEnvironmentVar: 'LEAVE' });
  writeFiles(home, {
    'caller.bat':
      '@echo off\r\nset APP_HOME=mine\r\ncall bin\\demo.bat >nul\r\n' +
      'if errorlevel 1 echo failed %APP_HOME%\r\nexit /b 0\r\n',
  });
  expect(wine.run(home, 'caller.bat', { env: { EXIT_CODE: '7' } })).toMatchObject({
    status: 0,
    stdout: 'failed mine\r\n',
  });
  expect(wine.run(home, 'caller.bat', { env: { EXIT_CODE: '7', LEAVE: '1' } })).toMatchObject({
    status: 7,
    stdout: '',
  });
});

test('a home with a semicolon is refused at launch', (context) => {
  const wine = startWine(context);
  expect(wine.run(install({}, join(scratch(), 'a;b')), 'bin/demo.bat')).toMatchObject({
    status: 1,
    args: undefined,
    stderr: expect.stringContaining('semicolon'),
  });
});
