import { createServer } from 'node:net';
import { discard, runChild } from '../programs';
import { listen, whileOpen } from './listen';

/** The real git daemon, started for each connection as inetd would, so that none can outlive us. */
export function serveGitDaemon(repositoryRoot: string, parent: AbortSignal): Promise<number> {
  const args = [
    'daemon',
    '--inetd',
    '--log-destination=none',
    `--base-path=${repositoryRoot}`,
    repositoryRoot,
  ];
  const server = createServer({ allowHalfOpen: true }, (socket) => {
    const signal = whileOpen(socket, parent);
    void runChild('git', args, {
      stdin: socket,
      stdout: socket,
      stderr: discard(),
      signal,
    }).finally(() => socket.resume().end());
  });
  return listen(server, parent);
}
