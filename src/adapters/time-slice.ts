const SLICE_MS = 8;

/**
 * Makes a function to await between steps that never wait for anything themselves.
 * It gives the event loop a turn once the steps have held it for a few milliseconds.
 */
export function timeSlicer(): () => Promise<void> | undefined {
  let sliceStart = 0;
  let turn: Promise<void> | undefined;

  function beginSlice(): void {
    turn = undefined;
    sliceStart = Date.now();
  }

  return () => {
    if (turn === undefined && Math.abs(Date.now() - sliceStart) >= SLICE_MS) turn = nextTurn().then(beginSlice);
    return turn;
  };
}

/** Resolves once the event loop has turned. */
export function nextTurn(): Promise<void> {
  // From node:timers, because a test runner's fake timers replace the global one.
  return new Promise((resolve) => process.getBuiltinModule('node:timers').setImmediate(() => resolve()));
}
