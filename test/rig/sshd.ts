// A real OpenSSH daemon on loopback, for the current user, with a home of its own.
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { userInfo } from 'node:os';
import { tethered } from '../../process/child';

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

/** It accepts the keys in `home`/.ssh/authorized_keys. `options` are lines of sshd_config. */
export async function startSshd(home, options = []) {
  const port = await freePort();
  const hostKey = makeKey(`${home}/host-${port}`);
  // Only a daemon that runs as root needs this, for privilege separation.
  if (process.getuid() === 0) mkdirSync('/run/sshd', { recursive: true });
  const config = [
    ...options,
    `ListenAddress 127.0.0.1:${port}`,
    `HostKey "${home}/host-${port}"`,
    `AuthorizedKeysFile "${home}/.ssh/authorized_keys"`,
    `SetEnv "HOME=${home}"`,
    'PidFile none',
    'StrictModes no',
    'PermitUserRC no',
    'AuthenticationMethods publickey',
  ];
  writeFileSync(
    `${home}/sshd-${port}`,
    `${config.map((line) => line.replace('$PORT', port)).join('\n')}\n`,
  );
  const child = spawn(...tethered('/usr/sbin/sshd', ['-D', '-e', '-f', `${home}/sshd-${port}`]), {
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
