/**
 * Adds to a list that may be missing, and gives it. A `push` onto a short list reserves room for 17 items, and a graph
 * may hold 100,000 tasks whose lists have one or two.
 */
export function appended<T>(list: T[] | undefined, item: T): T[] {
  if (list === undefined || list.length === 0) return [item];
  if (list.length === 1) return [list[0]!, item];
  list.push(item);
  return list;
}
