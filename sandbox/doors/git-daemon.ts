import { createServer } from 'node:net';
import { Writable } from 'node:stream';
import { runChild } from '../child';
import type { Site } from '../site';
import { listen, whileOpen } from './listen';

/** The real git daemon, started for each connection as inetd would, so that none can outlive us. */
export function serveGitDaemon(site: Site, parent: AbortSignal): Promise<number> {
  const args = [
    'daemon',
    '--inetd',
    '--log-destination=none',
    `--base-path=${site.repositoryRoot}`,
    site.repositoryRoot,
  ];
  const server = createServer({ allowHalfOpen: true }, (socket) => {
    const stderr = new Writable({ write: (_chunk, _encoding, done) => done() });
    const signal = whileOpen(socket, parent);
    void runChild('git', args, { stdin: socket, stdout: socket, stderr, signal }).finally(() =>
      socket.resume().end(),
    );
  });
  return listen(server, parent);
}
