import type { Socket } from 'node:net';

/** Sends all that is written in one turn of the event loop at once. An ssh command is many small packets. */
export function batchWrites(socket: Socket): Socket {
  const write = socket.write.bind(socket) as (...args: unknown[]) => boolean;
  socket.write = (...args: unknown[]) => {
    if (socket.writableCorked === 0) {
      socket.cork();
      setImmediate(() => socket.uncork());
    }
    return write(...args);
  };
  return socket;
}
