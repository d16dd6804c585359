// The graph that each contender runs: SIZE trivial tasks, of which the first needs all the others.
export const size = Number(process.env.SIZE);

/** A binary tree whose leaves depend on the last two tasks: two edges a task, and shallow enough for recursion. */
export function dependenciesOf(index) {
  const last = size - 1;
  const left = 2 * index + 1;
  if (index >= last - 1) return [];
  return left < last ? [left, left + 1] : [last - 1, last];
}

let ran = 0;
process.on('exit', () => console.log('ran', ran));

export function countRun() {
  ran++;
}
