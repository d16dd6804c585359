import { env, UnixStartScriptGenerator, WindowsStartScriptGenerator } from 'slipway';
import { describe, expect, test } from 'vitest';
import { generate } from '../support/shells.js';
import { demo, failure, render } from './support.js';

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
      '<% if (it.mainModule) { %>module<% } else { %>' +
      '<%= it.details.classpath[0] %> <%= it.quote(it.extra.price) %><% } %>';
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
