// Sends the body of a request to a server that may answer, and hang up, before it has read it all.
import type { ClientRequest } from 'node:http';
import type { Socket } from 'node:net';
import { bytesOf, chunksOf, type Content } from '../../bytes/content.js';
import { codeOf } from '../../errors/describe.js';

type Done = (error?: Error | null) => void;

const HUNG_UP: readonly unknown[] = ['EPIPE', 'ECONNRESET', 'ECONNABORTED'];

/** Resolves when all has been sent, or no more is wanted. It rejects only if `body` fails. */
export async function upload(outgoing: ClientRequest, body: Content, isWanted: () => boolean): Promise<void> {
  let isClosed = false;
  let wake: (() => void) | undefined;
  outgoing.once('socket', readOnAfterFailedWrites).once('close', () => {
    isClosed = true;
    wake?.();
  });

  for await (const chunk of chunksOf(body)) {
    const bytes = bytesOf('Each chunk of the body of http.request', chunk);
    if (isClosed || !isWanted()) return;
    // Node sends no 'drain' once an answer is complete, so each write is waited for. The immediate lets it read.
    await new Promise<void>((resolve) => {
      wake = resolve;
      outgoing.write(bytes, () => setImmediate(resolve));
    });
  }
  outgoing.end();
}

/**
 * Node destroys a socket at a failed write, and with it an answer that has arrived but has not been read. Here such a
 * write never ends, and the reading side then finds the answer, or that there is none.
 */
function readOnAfterFailedWrites(socket: Socket): void {
  if (Object.hasOwn(socket, '_write') || !socket._writev) return;
  const [write, writeAll] = [socket._write.bind(socket), socket._writev.bind(socket)];
  socket._write = (chunk, encoding, done) => write(chunk, encoding, unlessHungUp(done));
  socket._writev = (chunks, done) => writeAll(chunks, unlessHungUp(done));
}

function unlessHungUp(done: Done): Done {
  return (error) => {
    if (!HUNG_UP.includes(codeOf(error))) done(error);
  };
}
