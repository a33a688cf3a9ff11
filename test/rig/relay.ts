// A TCP relay on loopback that can be slow, or fail as networks do.
import { once } from 'node:events';
import { connect, createServer } from 'node:net';

/**
 * `mode` can change at any time:
 * pass, down (resets every connection), hang (forwards nothing) or drop (hangs up on the next answer).
 */
export async function startRelay(port, { roundTripMs = 0 } = {}) {
  const sockets = new Set();
  const later = (ms, work) => (ms > 0 ? setTimeout(work, ms) : work());
  const server = createServer({ allowHalfOpen: true, noDelay: true }, (client) => {
    relay.connections++;
    if (mode === 'down') return client.resetAndDestroy();
    const upstream = connect({ host: '127.0.0.1', port, allowHalfOpen: true, noDelay: true });
    const forward = (from, to) => {
      const after = (work) => later(roundTripMs / 2, work);
      from.on('data', (chunk) => {
        if (mode === 'drop' && from === upstream)
          to.end(chunk.subarray(0, chunk.length >> 1), () => to.destroy());
        else if (mode !== 'hang') after(() => to.write(chunk));
      });
      from.on('end', () => mode !== 'hang' && after(() => to.end()));
      from.on('close', () => after(() => to.end(() => to.destroy())));
    };
    for (const socket of [client, upstream]) {
      sockets.add(
        socket.on('error', () => socket.destroy()).on('close', () => sockets.delete(socket)),
      );
    }
    // A real connection takes one round trip to open.
    later(roundTripMs, () => {
      forward(client, upstream);
      forward(upstream, client);
    });
  }).listen(0, '127.0.0.1');
  await once(server, 'listening');

  let mode = 'pass';
  const relay = {
    port: server.address().port,
    connections: 0,
    /** How many clients have not hung up. */
    clients: () =>
      [...sockets].filter((socket) => socket.localPort === relay.port && !socket.readableEnded)
        .length,
    set(next) {
      // A connection that has lost data cannot go on.
      if (next === 'down' || mode === 'hang') for (const socket of sockets) socket.destroy();
      mode = next;
    },
    stop() {
      relay.set('down');
      server.close();
    },
  };
  return relay;
}

/** Puts a relay before each door of a sandbox, and gives the settings that go through them. */
export async function relayAll(settings, sshPort, options) {
  const portOf = (url) => Number(new URL(url).port);
  const [ssh, git, web] = await Promise.all(
    [sshPort, portOf(settings.ACL_GIT_URL), portOf(settings.ACL_HTTP_URL)].map((port) =>
      startRelay(port, options),
    ),
  );
  return {
    ssh,
    git,
    web,
    stop: () => [ssh, git, web].forEach((relay) => relay.stop()),
    settings: {
      ...settings,
      GITHOST: `127.0.0.1:${ssh.port}`,
      ACL_GIT_URL: `git://127.0.0.1:${git.port}`,
      ACL_CGIT_URL: `http://127.0.0.1:${web.port}/cgit`,
      ACL_HTTP_URL: `http://127.0.0.1:${web.port}/git`,
    },
  };
}

export const sshPortOf = (config) => Number(/Port (\d+)/.exec(config)[1]);
