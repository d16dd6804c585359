/** A binary heap that gives the smallest plan index first. */
export class ReadyQueue {
  readonly #heap: number[] = [];

  peek(): number | undefined {
    return this.#heap[0];
  }

  push(index: number): void {
    const heap = this.#heap;
    let at = heap.length;
    for (let parent = (at - 1) >> 1; at > 0 && heap[parent]! > index; at = parent, parent = (at - 1) >> 1) {
      heap[at] = heap[parent]!;
    }
    heap[at] = index;
  }

  pop(): number | undefined {
    const heap = this.#heap;
    const first = heap[0];
    const last = heap.pop();
    if (last === undefined || heap.length === 0) return first;
    let at = 0;
    for (let child = 1; child < heap.length; at = child, child = 2 * at + 1) {
      if (child + 1 < heap.length && heap[child + 1]! < heap[child]!) child++;
      if (heap[child]! >= last) break;
      heap[at] = heap[child]!;
    }
    heap[at] = last;
    return first;
  }
}
