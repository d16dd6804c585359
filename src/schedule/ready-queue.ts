/** Plan indexes, smallest first. It is a binary heap, since a wide graph has thousands of tasks ready at once. */
export class ReadyQueue {
  readonly #heap: number[] = [];

  peek(): number | undefined {
    return this.#heap[0];
  }

  push(index: number): void {
    const heap = this.#heap;
    let gap = heap.length;
    while (gap > 0) {
      const parent = Math.floor((gap - 1) / 2);
      if (heap[parent]! <= index) break;
      heap[gap] = heap[parent]!;
      gap = parent;
    }
    heap[gap] = index;
  }

  pop(): number | undefined {
    const smallest = this.#heap[0];
    const last = this.#heap.pop();
    if (this.#heap.length > 0) this.#sinkFromTop(last!);
    return smallest;
  }

  #sinkFromTop(index: number): void {
    const heap = this.#heap;
    let gap = 0;
    for (;;) {
      const left = 2 * gap + 1;
      const right = left + 1;
      const smallerChild = right < heap.length && heap[right]! < heap[left]! ? right : left;
      if (smallerChild >= heap.length || heap[smallerChild]! >= index) break;
      heap[gap] = heap[smallerChild]!;
      gap = smallerChild;
    }
    heap[gap] = index;
  }
}
