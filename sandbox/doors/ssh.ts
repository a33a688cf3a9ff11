import { createServer } from 'node:net';
import { Writable } from 'node:stream';
import { finished } from 'node:stream/promises';
import { Server, utils, type AuthContext, type Connection, type ServerChannel } from 'ssh2';
import { runCommand } from '../commands';
import { Request, type Caller } from '../request';
import type { Site } from '../site';
import { listen, whileOpen } from './listen';

export const UNIX_USER = 'git';

/** Serves Gitano's commands. There is no shell, terminal, forwarding or sftp. */
export function serveSsh(site: Site, hostKey: string, signal: AbortSignal): Promise<number> {
  const ssh = new Server({ hostKeys: [hostKey] }, (connection) => serve(site, connection, signal));
  return listen(
    createServer((socket) => ssh.injectSocket(socket)),
    signal,
  );
}

function serve(site: Site, connection: Connection, parent: AbortSignal): void {
  const signal = whileOpen(connection, parent);
  let caller: Caller | undefined;
  connection.on('error', () => connection.end());
  connection.on('authentication', (context) => {
    caller = identify(site, context);
    if (caller) context.accept();
    else context.reject(['publickey']);
  });
  connection.on('session', (accept) => {
    const session = accept();
    const run = (channel: ServerChannel | undefined, line: string): void => {
      if (caller && channel) void execute(site, caller, channel, line, whileOpen(session, signal));
    };
    session.on('exec', (open, _, { command }) => run(open(), command));
    session.on('shell', (open) => run(open(), ''));
  });
}

function identify(site: Site, context: AuthContext): Caller | undefined {
  if (context.method !== 'publickey' || context.username !== UNIX_USER) return undefined;
  const { key, signature, blob, hashAlgo } = context;
  const holder = site.accounts.holderOf(key.data.toString('base64'));
  const parsed = utils.parseKey(key.data);
  if (!holder || parsed instanceof Error) return undefined;
  // With no signature the client is only asking whether to try this key.
  if (signature && !(blob && parsed.verify(blob, signature, hashAlgo) === true)) return undefined;
  return { ...holder, source: 'ssh' };
}

async function execute(
  site: Site,
  caller: Caller,
  channel: ServerChannel,
  line: string,
  signal: AbortSignal,
): Promise<void> {
  // All output must be sent before the channel closes, and ssh2 waits for neither stream.
  const [stdout, stderr] = [channel, channel.stderr].map((stream) => {
    stream.on('error', () => channel.close());
    return new Writable({
      write: (chunk: Buffer, _, done) => void stream.write(chunk, () => done()),
    });
  }) as [Writable, Writable];
  const status = await runCommand(
    new Request(site, caller, { stdin: channel, stdout, stderr, signal }),
    line,
  );
  await Promise.all([finished(stdout.end()), finished(stderr.end())]);
  channel.exit(status);
  channel.resume().end();
}
