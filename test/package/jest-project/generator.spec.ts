// Runs under ts-jest, which also checks the types.
import { expect, test } from '@jest/globals';
import { EscapeHandler, ScriptGenerator, Task, TaskGraph } from 'slipway';
import type { JavaAppStartScriptGenerationDetails, Writer } from 'slipway';
import { memoryAdapters } from 'slipway/testing';

class BannerGenerator extends ScriptGenerator<JavaAppStartScriptGenerationDetails> {
  readonly escapeHandler = new EscapeHandler();

  generateScript({ applicationName }: JavaAppStartScriptGenerationDetails, destination: Writer): void {
    destination.write(`echo ${this.escapeHandler.escape(applicationName)}`);
  }
}

test('a generator of your own writes through its escape handler', () => {
  const generator = new BannerGenerator();
  generator.escapeHandler.addReplacement('&', '\\&');

  const pieces: string[] = [];
  const details = { applicationName: 'r&d', mainClassName: 'rd.Main', classpath: [] };
  generator.generateScript(details, { write: (piece) => pieces.push(piece) });

  expect(pieces).toEqual(['echo r\\&d']);
});

test('a task runs in memory', async () => {
  const adapters = memoryAdapters();
  const note = new Task('note').doLast(({ fs }) => fs.writeFile('/notes/today.txt', 'done'));

  await new TaskGraph([note]).execute({ adapters });

  expect(Buffer.from(await adapters.fs.readFile('/notes/today.txt')).toString()).toBe('done');
});
