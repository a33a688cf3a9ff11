import { once, setMaxListeners } from 'node:events';
import type { AddressInfo, Server, Socket } from 'node:net';

export const LOOPBACK = '127.0.0.1';
/** Made once, as the default reason takes a stack trace for every connection. */
const GONE = new Error('The client has gone.');

/** Opens a server on a free loopback port, and closes it and its connections on `signal`. */
export async function listen(server: Server, signal: AbortSignal): Promise<number> {
  const sockets = new Set<Socket>();
  server.on('connection', (socket: Socket) => {
    sockets.add(socket.setNoDelay());
    socket.on('error', () => socket.destroy()).on('close', () => sockets.delete(socket));
  });
  signal.addEventListener('abort', () => {
    server.close();
    for (const socket of sockets) socket.destroy();
  });
  await once(server.listen(0, LOOPBACK), 'listening');
  return (server.address() as AddressInfo).port;
}

/** A signal that is aborted when the client's stream closes, or when `parent` is. */
export function whileOpen(stream: NodeJS.EventEmitter, parent: AbortSignal): AbortSignal {
  const controller = new AbortController();
  setMaxListeners(0, parent);
  const abort = (): void => controller.abort(GONE);
  parent.addEventListener('abort', abort, { signal: controller.signal });
  stream.once('close', abort);
  return controller.signal;
}
