import { appHome, arg, env, resolveOption } from 'slipway';
import { describe, expect, test } from 'vitest';
import { failure } from './support.js';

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
