import { EscapeHandler, UnixJvmOptEscapeHandler, WindowsJvmOptEscapeHandler } from 'slipway';
import { describe, expect, test } from 'vitest';
import { failure, render } from './support.js';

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

describe('rules given in other ways', () => {
  test.for([new Map([['%', '%%']]), { '%': '%%' }])('to the constructor, as %o', (rules) => {
    expect(new EscapeHandler(rules).escape('$5%')).toBe('$5%%');
    expect(new UnixJvmOptEscapeHandler(rules).escape('$5%')).toBe('\\$5%%');
  });

  test('by index, as in Gradle, take effect until they are changed again', () => {
    const handler = new UnixJvmOptEscapeHandler();
    handler.replacements['$'] = '$$';
    expect(handler.escape('$PORT')).toBe('$$PORT');
    handler.replacements['$'] = '?';
    handler.removeReplacement('$');
    expect(handler.escape('$PORT')).toBe('$PORT');
  });

  test('are refused if they are no rules', () => {
    expect(() => new EscapeHandler('unix')).toThrow(failure('INVALID_SETTING', 'a Map or an object'));
    expect(() => new WindowsJvmOptEscapeHandler({ a: 1 })).toThrow(failure('INVALID_SETTING', "replacement for 'a'"));
  });
});

test('a handler that returns no text fails the script', () => {
  const escapeHandler = { escape: () => undefined };
  expect(() => render('<%= it.options %>', { defaultJvmOpts: ['-Xmx1g'] }, { escapeHandler })).toThrow(
    failure('INVALID_SETTING', "What escapeHandler.escape() returns for '-Xmx1g' must be a string"),
  );
});
