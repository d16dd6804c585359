// A graph may hold 100,000 tasks, each with several lists of one or two items. Memory is then most of the time that it takes.

/** Adds to a list that may be missing, and gives it. A `push` onto a short list would reserve room for 17 more. */
export function appended<T>(list: T[] | undefined, item: T): T[] {
  if (list === undefined || list.length === 0) return [item];
  if (list.length === 1) return [list[0]!, item];
  list.push(item);
  return list;
}
