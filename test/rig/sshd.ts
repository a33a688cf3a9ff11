// A real OpenSSH daemon on loopback, for the current user, with a home of its own.
import { execFileSync, spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { connect, createServer } from 'node:net';
import { userInfo } from 'node:os';
import { tethered } from '../../lib/system/child';

const SSHD = process.env.TEST_SSHD ?? '/usr/sbin/sshd';

export const unixUser = userInfo().username;

export function makeKey(path, passphrase = '') {
  execFileSync('ssh-keygen', ['-q', '-t', 'ed25519', '-N', passphrase, '-C', 'test', '-f', path]);
  return readFileSync(`${path}.pub`, 'utf8');
}

export async function freePort() {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address();
  await once(server.close(), 'close');
  return port;
}

/** Whether the daemon is OpenSSH 9.8 or later. TEST_SSHD can name one. */
export const hasPenalties = () =>
  !/Bad configuration option/.test(
    spawnSync(SSHD, ['-t', '-f', '/dev/null', '-o', 'PerSourcePenalties=no']).stderr,
  );

/** It accepts the keys in `home`/.ssh/authorized_keys. `options` are lines of sshd_config. */
export async function startSshd(home, options = []) {
  const port = await freePort();
  const hostKey = makeKey(`${home}/host-${port}`);
  // Only a daemon that runs as root needs these, for privilege separation: Debian's, and OpenSSH's own.
  if (process.getuid() === 0)
    for (const folder of ['/run/sshd', '/var/empty']) mkdirSync(folder, { recursive: true });
  const config = [
    ...options,
    `ListenAddress 127.0.0.1:${port}`,
    `HostKey "${home}/host-${port}"`,
    `AuthorizedKeysFile "${home}/.ssh/authorized_keys"`,
    `SetEnv "HOME=${home}"`,
    ...(hasPenalties() && !/PerSourcePenalties/.test(options) ? ['PerSourcePenalties no'] : []),
    'PidFile none',
    'StrictModes no',
    'PermitUserRC no',
    'AuthenticationMethods publickey',
  ];
  writeFileSync(
    `${home}/sshd-${port}`,
    `${config.map((line) => line.replace('$PORT', port)).join('\n')}\n`,
  );
  const child = spawn(...tethered(SSHD, ['-D', '-e', '-f', `${home}/sshd-${port}`]), {
    detached: true,
  });
  let log = '';
  await new Promise((resolve, reject) => {
    child.stderr.on(
      'data',
      (chunk) => (log += chunk).includes('listening on 127.0.0.1') && resolve(),
    );
    child.on('exit', () => reject(new Error(`sshd did not start: ${log}`)));
  });
  return { port, hostKey, log: () => log, stop: () => child.stdin.destroy() };
}

/** A daemon that shuts everyone out for some seconds after a rejected key. An older one's penalty is imitated. */
export async function startPenalisingSshd(home, seconds) {
  if (hasPenalties()) {
    const sshd = await startSshd(home, [
      `PerSourcePenalties authfail:${seconds} min:1`,
      'LogLevel VERBOSE',
    ]);
    return { ...sshd, hasPenalised: () => sshd.log().includes('active penalty') };
  }
  const sshd = await startSshd(home);
  const hasPenalised = () => sshd.log().includes('authenticating user');
  let until;
  const gate = createServer((client) => {
    client.on('error', () => client.destroy());
    if (hasPenalised() && Date.now() < (until ??= Date.now() + seconds * 1000))
      return client.resume().end('Not allowed at this time\r\n');
    const upstream = connect(sshd.port, '127.0.0.1').on('error', () => client.destroy());
    client
      .on('close', () => upstream.destroy())
      .pipe(upstream)
      .pipe(client);
  }).listen(0, '127.0.0.1');
  await once(gate, 'listening');
  const stop = () => [gate.close(), sshd.stop()];
  return { ...sshd, port: gate.address().port, hasPenalised, stop };
}
