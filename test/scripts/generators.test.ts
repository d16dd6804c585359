import { arg, env, UnixStartScriptGenerator, WindowsStartScriptGenerator } from 'slipway';
import { expect, test } from 'vitest';
import { generate } from '../support/shells.js';
import { demo, failure, render, type Details } from './support.js';

const unix = (details: Details = {}) => generate(new UnixStartScriptGenerator(), { ...demo, ...details });
const windows = (details: Details = {}) => generate(new WindowsStartScriptGenerator(), { ...demo, ...details });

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

test('the settings stand in the first lines of both scripts', () => {
  const details = { defaultJvmOpts: ['-Xmx1g'], defaultArgs: ['serve'], defaultEnvironment: { PORT: '8080' } };
  for (const script of [unix(details), windows(details)]) {
    const top = script.split('\n').slice(0, 20).join('\n');
    for (const setting of ['-Xmx1g', 'serve', '8080', 'a.jar', 'demo.Main']) expect(top).toContain(setting);
  }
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
