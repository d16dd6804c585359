import { execFileSync } from 'node:child_process';
import { formatDot, formatMermaid, Task, TaskGraph } from 'slipway';
import { expect, test } from 'vitest';
import { need } from '../support/programs.js';
import { shop } from './shop.js';

test('a Mermaid diagram has every edge, and names stay text', () => {
  expect(formatMermaid(shop().root.plan(['test']))).toBe(`flowchart TD
  t0[":lib:compile"]
  t1[":lib:jar"]
  t2[":test"]
  t3[":report"]
  t1 --> t0
  t2 --> t1
  t2 -.->|shouldRunAfter| t0
  t2 -.->|finalizedBy| t3
`);
  expect(formatMermaid(new TaskGraph([new Task('end]; `é` #35; %%')]))).toBe(
    'flowchart TD\n  t0[":end#93;#59; #96;é#96; #35;35#59; #37;#37;"]\n',
  );
});

test('Graphviz reads a DOT diagram, and shows names as they are', (context) => {
  need(context, 'dot');
  const names = ['a&amp;b', 'x]; y -- {z}', 'é 😀'];
  const [a, b, c] = names.map((name) => new Task(name));
  const diagram = formatDot(new TaskGraph([c.dependsOn(a, b.mustRunAfter(a))]));
  const drawing = JSON.parse(execFileSync('dot', ['-Tjson'], { input: diagram, encoding: 'utf8' }));
  expect(drawing.objects.map((node) => node._ldraw_.at(-1).text)).toEqual(names.map((name) => `:${name}`));
  expect(drawing.edges.map(({ tail, head, label }) => `${tail}>${head} ${label}`)).toEqual([
    '1>0 mustRunAfter',
    '2>0 ',
    '2>1 ',
  ]);
});

test.for(['styles_css', 'classDef_x', 'direction LR', 'fa-car', 'www.example.com'])(
  'Mermaid finds no word of its own in %s',
  (name) => {
    const [, label] = /\["(.*)"\]/.exec(formatMermaid(new TaskGraph([new Task(name)])));
    expect(label).not.toMatch(/style|classDef|direction|fa-|www\./);
    expect(label.replace(/#(\d+);/g, (_, code) => String.fromCodePoint(code))).toBe(`:${name}`);
  },
);
