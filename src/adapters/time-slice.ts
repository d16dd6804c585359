const SLICE_MS = 8;

/**
 * Makes a function to await between steps that never wait for anything themselves.
 * It gives the event loop a turn once the steps have held it for a few milliseconds.
 */
export function timeSlicer(): () => Promise<void> | undefined {
  let sliceStart = 0;
  let turn: Promise<void> | undefined;

  function nextTurn(): Promise<void> {
    return new Promise((resolve) => {
      // From node:timers, because a test runner's fake timers replace the global one.
      process.getBuiltinModule('node:timers').setImmediate(() => {
        turn = undefined;
        sliceStart = Date.now();
        resolve();
      });
    });
  }

  return () => {
    if (turn === undefined && Math.abs(Date.now() - sliceStart) >= SLICE_MS) turn = nextTurn();
    return turn;
  };
}
