import { createServer } from 'node:net';
import { Writable } from 'node:stream';
import { finished } from 'node:stream/promises';
import {
  Server,
  utils,
  type AuthContext,
  type CipherAlgorithm,
  type Connection,
  type ServerChannel,
} from 'ssh2';
import type { Streams } from '../programs';
import { listen, whileOpen } from './listen';

export const UNIX_USER = 'git';
/** OpenSSH would choose ChaCha20, which is slow in ssh2. */
const CIPHERS: CipherAlgorithm[] = ['aes128-gcm@openssh.com', 'aes256-gcm@openssh.com'];

/** Runs one command line for someone who has logged in, and gives its exit status. */
type Shell = (line: string, streams: Streams) => Promise<number>;
/** Takes a public key in base64, and gives nothing if it is nobody's. */
export type SshLogin = (key: string) => Shell | undefined;

/** Serves a git server's commands. There is no shell, terminal, forwarding or sftp. */
export function serveSsh(logIn: SshLogin, hostKey: string, signal: AbortSignal): Promise<number> {
  const ssh = new Server({ hostKeys: [hostKey], algorithms: { cipher: CIPHERS } }, (connection) =>
    serve(logIn, connection, signal),
  );
  return listen(
    createServer((socket) => ssh.injectSocket(socket)),
    signal,
  );
}

function serve(logIn: SshLogin, connection: Connection, parent: AbortSignal): void {
  const signal = whileOpen(connection, parent);
  let shell: Shell | undefined;
  connection.on('error', () => connection.end());
  connection.on('authentication', (context) => {
    shell = identify(logIn, context);
    if (shell) context.accept();
    else context.reject(['publickey']);
  });
  connection.on('session', (accept) => {
    const session = accept();
    const run = (channel: ServerChannel | undefined, line: string): void => {
      if (shell && channel) void execute(shell, channel, line, whileOpen(session, signal));
    };
    session.on('exec', (open, _, { command }) => run(open(), command));
    session.on('shell', (open) => run(open(), ''));
  });
}

function identify(logIn: SshLogin, context: AuthContext): Shell | undefined {
  if (context.method !== 'publickey' || context.username !== UNIX_USER) return undefined;
  const { key, signature, blob, hashAlgo } = context;
  const shell = logIn(key.data.toString('base64'));
  const parsed = utils.parseKey(key.data);
  if (!shell || parsed instanceof Error) return undefined;
  // With no signature the client is only asking whether to try this key.
  if (signature && !(blob && parsed.verify(blob, signature, hashAlgo) === true)) return undefined;
  return shell;
}

async function execute(
  shell: Shell,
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
  const status = await shell(line, { stdin: channel, stdout, stderr, signal });
  await Promise.all([finished(stdout.end()), finished(stderr.end())]);
  channel.exit(status);
  channel.resume().end();
}
