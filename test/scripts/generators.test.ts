import {
  appHome,
  arg,
  env,
  EscapeHandler,
  resolveOption,
  UnixJvmOptEscapeHandler,
  UnixStartScriptGenerator,
  WindowsJvmOptEscapeHandler,
  WindowsStartScriptGenerator,
} from 'slipway';
import type { JavaAppStartScriptGenerationDetails } from 'slipway';
import { describe, expect, test } from 'vitest';
import { generate } from '../support/shells.js';

const demo = { applicationName: 'demo', mainClassName: 'demo.Main', classpath: ['lib/a.jar'] };
type Details = Partial<JavaAppStartScriptGenerationDetails>;
const unix = (details: Details = {}) => generate(new UnixStartScriptGenerator(), { ...demo, ...details });
const windows = (details: Details = {}) => generate(new WindowsStartScriptGenerator(), { ...demo, ...details });
const render = (template: string, details: Details = {}, settings: object = {}) =>
  generate(Object.assign(new UnixStartScriptGenerator(), { template }, settings), { ...demo, ...details });
const failure = (code: string, text: string) =>
  expect.objectContaining({ code, message: expect.stringContaining(text) });

describe('EscapeHandler', () => {
  test('replaces in one pass, longest target first, and takes rules as plain text', () => {
    const handler = new EscapeHandler();
    expect(handler.escape('a$b')).toBe('a$b');
    for (const [target, replacement] of [
      ['a', 'b'],
      ['b', 'a'],
      ['ab', '$&'],
      ['.*', '!'],
    ] as const) {
      handler.addReplacement(target, replacement);
    }
    expect(handler.escape('ab ba .* x')).toBe('$& ab ! x');
  });

  test('has live rules of its own', () => {
    const handler = new UnixJvmOptEscapeHandler();
    handler.replacements.set('$', '#');
    handler.removeReplacement('`');
    expect(handler.escape('$`"')).toBe('#`\\"');
    expect([...handler.getReplacements().keys()]).toEqual(['\\', '"', '$']);
    expect(new UnixJvmOptEscapeHandler().escape('$`')).toBe('\\$\\`');
  });

  test('for Windows doubles only the backslashes before a quote', () => {
    expect(new WindowsJvmOptEscapeHandler().escape('5% a\\b \\"')).toBe('5%% a\\b \\\\\\"');
  });

  test('refuses an empty target, however it got there', () => {
    const handler = new EscapeHandler();
    expect(() => handler.addReplacement('', 'x')).toThrow(failure('INVALID_SETTING', 'target'));
    handler.replacements.set('', 'x');
    expect(() => handler.escape('a')).toThrow(failure('INVALID_SETTING', 'target'));
  });
});

describe('references', () => {
  test('resolve to given values, with a fallback for what is unset or empty', () => {
    const option = arg`${env('A', 'a')}:${env('B', arg`${appHome}/b`)}:${env('C')}:${8080}`;
    expect(resolveOption(option, { appHome: '/opt', env: { A: 'set', B: '' } })).toBe('set:/opt/b::8080');
  });

  test('that are misused are refused', () => {
    expect(() => `-Dconf=${appHome}`).toThrow(failure('INVALID_SETTING', 'Tag the template literal'));
    expect(() => env('A B')).toThrow(failure('INVALID_SETTING', "'A B'"));
    expect(() => env('APP_HOME')).toThrow(failure('INVALID_SETTING', 'Use appHome'));
    expect(() => arg`${undefined as never}`).toThrow(failure('INVALID_SETTING', 'undefined'));
    expect(() => arg`C:\users`).toThrow(failure('INVALID_SETTING', 'C:\\users'));
  });
});

test.for([
  ['myTool', 'MY_TOOL_OPTS'],
  ['my-tool', 'MY_TOOL_OPTS'],
  ['HTTPServer', 'HTTP_SERVER_OPTS'],
  ['s3 sync.v2', 'S3_SYNC_V2_OPTS'],
  ['3d-viewer', '_3D_VIEWER_OPTS'],
  ['café', 'CAFE_OPTS'],
  ['日本', 'APP_OPTS'],
])('%s reads %s', ([applicationName, variable]) => {
  expect(render('<%= it.optionVariables.join() %>', { applicationName })).toBe(`JAVA_OPTS,${variable}`);
  expect(windows({ applicationName })).toContain(`if defined ${variable} `);
});

test('an application named java reads JAVA_OPTS once', () => {
  expect(render('<%= it.optionVariables.join() %>', { applicationName: 'java' })).toBe('JAVA_OPTS');
});

test('a shell script has LF, and a batch file CRLF and only ASCII', () => {
  expect(unix()).toMatch(/^#!\/bin\/sh\n[^\r]*\n$/);
  expect(windows({ applicationName: 'café & 100%' })).toMatch(/^@echo off\r\n([ -~]*\r\n)*$/);
});

test.for<[Details, string]>([
  [{ defaultJvmOpts: ['-Da=one\ntwo'] }, '"-Da=one\\ntwo"'],
  [{ defaultJvmOpts: [arg`${env('A', 'x\ry')}`] }, '"x\\ry"'],
  [{ defaultJvmOpts: ['-Da=café'] }, "'-Da=café'"],
  [{ mainClassName: 'démo.Main' }, "'démo.Main'"],
  [{ classpath: ['lib/日本.jar'] }, '日本.jar'],
  [{ classpath: ['lib/a;b.jar'] }, "'lib/a;b.jar'"],
  [{ classpath: ['lib/a"b.jar'] }, `'lib/a"b.jar'`],
  [{ defaultJvmOpts: ['x'.repeat(8200)] }, '8191'],
  [{ classpath: Array.from({ length: 40 }, (_, index) => `lib/${index}.jar`) }, '8191'],
  [{ defaultJvmOpts: Array(3).fill(env('A', 'x'.repeat(3000))) }, '8191'],
])('only Windows refuses value %#, and names it and the way out', ([details, shown]) => {
  expect(() => windows(details)).toThrow(failure('UNSUPPORTED_SCRIPT_VALUE', shown));
  expect(() => windows(details)).toThrow("startScripts.platforms = ['unix']");
  expect(unix(details)).toContain('exec ');
});

test.for<[Details, string, string]>([
  [{ classpath: ['lib/a:b.jar'] }, 'UNSUPPORTED_SCRIPT_VALUE', "'lib/a:b.jar'"],
  [{ defaultJvmOpts: ['a\0b'] }, 'UNSUPPORTED_SCRIPT_VALUE', 'NUL'],
  [{ mainClassName: undefined }, 'INVALID_SETTING', 'mainClassName'],
  [{ mainClassName: '-version' }, 'INVALID_SETTING', "'-version'"],
  [{ applicationName: '' }, 'INVALID_SETTING', 'applicationName'],
  [{ classpath: ['/usr/share/a.jar'] }, 'INVALID_SETTING', "'/usr/share/a.jar'"],
  [{ optsEnvironmentVar: 'A;B' }, 'INVALID_SETTING', "'A;B'"],
  [{ defaultJvmOpts: '-ea' as never }, 'INVALID_SETTING', 'defaultJvmOpts'],
])('Unix refuses details %#', ([details, code, shown]) => {
  expect(() => unix(details)).toThrow(failure(code, shown));
});

describe('a template', () => {
  test('is not escaped for HTML, keeps its line ends, and loses a BOM and CRLF', () => {
    expect(
      render('\uFEFF<%= it.applicationName %>\r\n<%= it.appHomeRelativePath %>\r\n', {
        applicationName: '<a&b>',
        scriptRelPath: 'a/b/c',
      }),
    ).toBe('<a&b>\n../..\n');
  });

  test('has conditionals, further variables, the raw details and quoting', () => {
    const template =
      '<% if (it.mainModule) { %>module<% } else { %><%= it.details.classpath[0] %> <%= it.quote(it.extra.price) %><% } %>';
    expect(render(template, {}, { variables: { extra: { price: '$5' } } })).toBe('lib/a.jar "\\$5"');
  });

  test.for([
    ['\n<%= it.mainClasName %>', "line 2: there is no variable it.mainClasName. Did you mean 'mainClassName'?"],
    ['<% if (it.details.mainModul) { %><% } %>', 'it.details.mainModul'],
    ['<%= mainClassName %>', 'mainClassName is not defined'],
    ['<%= it.mainModule %>', 'undefined'],
    ['set /p A=<%FILE%', 'delimiters'],
    ['<% if (true) { %>', 'syntax'],
  ])('%j is an error', ([template, message]) => {
    expect(() => render(template!)).toThrow(failure('TEMPLATE_FAILED', message!));
  });

  test('may not drop added lines, or what its options need', () => {
    const generator = new UnixStartScriptGenerator().addLines('start', 'umask 077');
    generator.template = 'exec java';
    expect(() => generate(generator, demo)).toThrow(failure('TEMPLATE_FAILED', 'it.lines.start'));
    expect(() => render('<%= it.defaultJvmOpts %>', { defaultJvmOpts: [env('A', 'a b')] })).toThrow(
      failure('TEMPLATE_FAILED', 'it.setup'),
    );
    expect(() => generator.addLines('end' as never, 'x')).toThrow(failure('INVALID_SETTING', 'beforeLaunch'));
  });

  test('for Windows may hold other text than ASCII only in comments', () => {
    const batch = (template: string) => generate(Object.assign(new WindowsStartScriptGenerator(), { template }), demo);
    expect(batch('rem ©\n')).toBe('rem ©\r\n');
    expect(() => batch('echo ©\n')).toThrow(failure('UNSUPPORTED_SCRIPT_VALUE', "'echo ©'"));
  });
});
