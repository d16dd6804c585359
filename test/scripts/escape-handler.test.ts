import { EscapeHandler, UnixJvmOptEscapeHandler, WindowsJvmOptEscapeHandler } from 'slipway';
import { describe, expect, test } from 'vitest';
import { failure } from './support.js';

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
