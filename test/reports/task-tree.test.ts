import { formatTaskTree, Task, TaskGraph } from 'slipway';
import { expect, test } from 'vitest';
import { shop } from './shop.js';

test('a task tree draws each branch once', () => {
  expect(formatTaskTree(shop().root.plan())).toBe(
    ':build\n├── :lib:jar\n│   └── :lib:compile\n└── :test\n    ├── :lib:jar (*)\n    └── :report (finalizer)\n',
  );
  const chain = Array.from({ length: 20_000 }, (_, i) => new Task(`t${i}`)).reduce((previous, task) =>
    task.dependsOn(previous),
  );
  expect(formatTaskTree(new TaskGraph([chain])).split('\n')).toHaveLength(20_001);
});
