// What users test without a disk: generators, escape handlers and tasks.
const { expect, test } = require('@jest/globals');
const slipway = require('slipway');
const { memoryAdapters } = require('slipway/testing');

const { BuildError, Task, TaskGraph, UnixJvmOptEscapeHandler, UnixStartScriptGenerator } = slipway;

const DETAILS = { applicationName: 'shop', mainClassName: 'shop.Main', classpath: ['lib/shop.jar'] };

function generate(generator) {
  const pieces = [];
  generator.generateScript(DETAILS, { write: (piece) => pieces.push(piece) });
  return pieces.join('');
}

test('a generator writes its script', () => {
  expect(generate(new UnixStartScriptGenerator())).toMatch(/^#!\/bin\/sh\n[^]*shop\.Main/);
});

test("a template's unknown variable is named", () => {
  const generator = new UnixStartScriptGenerator();
  generator.template = '<%= it.aplicationName %>';

  expect(() => generate(generator)).toThrow('there is no variable it.aplicationName');
});

test('an escape handler escapes', () => {
  expect(new UnixJvmOptEscapeHandler().escape('$5')).toBe('\\$5');
});

test('a task runs in memory, and is then up to date', async () => {
  const adapters = memoryAdapters();
  const note = new Task('note').doLast(({ fs }) => fs.writeFile('note.txt', 'done'));
  note.outputs.file('note.txt');
  const run = async () => (await new TaskGraph([note]).execute({ adapters })).outcomeOf(note);

  expect([await run(), await run()]).toEqual(['EXECUTED', 'UP-TO-DATE']);
});

test('a failed task rejects with a BuildError', async () => {
  const broken = new Task('broken').doLast(() => Promise.reject(new Error('no luck')));

  await expect(new TaskGraph([broken]).execute({ adapters: memoryAdapters() })).rejects.toThrow(BuildError);
});
