import type { JavaAppStartScriptGenerationDetails } from 'slipway';
import { UnixStartScriptGenerator } from 'slipway';
import { expect } from 'vitest';
import { generate } from '../support/shells.js';

export const demo = { applicationName: 'demo', mainClassName: 'demo.Main', classpath: ['lib/a.jar'] };
export type Details = Partial<JavaAppStartScriptGenerationDetails>;
export const render = (template: string, details: Details = {}, settings: object = {}) =>
  generate(Object.assign(new UnixStartScriptGenerator(), { template }, settings), { ...demo, ...details });
export const failure = (code: string, text: string) =>
  expect.objectContaining({ code, message: expect.stringContaining(text) });
