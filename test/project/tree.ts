import { Project } from 'slipway';
import { memoryProject } from '../support/runs.js';

/** The projects `:`, `:a`, `:a:deep` and `:b`, in memory. */
export function tree() {
  const root = memoryProject();
  const [b, a] = ['b', 'a'].map((name) => new Project({ name, parent: root }));
  return { root, a, b, deep: new Project({ name: 'deep', parent: a, dir: '../elsewhere' }) };
}
