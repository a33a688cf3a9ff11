// Why an ssh connection or command failed, and what to do about it.
import type { Ending } from '../../lib/system/child';
import { Broken, Busy, quoting } from '../errors';
import type { Address } from './route';

/** OpenSSH 9.8 and later turn an address away for a while after a few failed logins. */
export class ShutOut extends Busy {}

export const SHUT_OUT =
  'sshd is turning this machine away ("Not allowed at this time"), as its PerSourcePenalties do after rejected keys, or its MaxStartups when it is busy.';

const HUNG_UP = /kex_exchange_identification|MaxStartups|before handshake|ECONNRESET|EPIPE/;
/** How git's answer begins: with a ref, with no refs, or with another packet. */
const FIRST_PACKET = /[\da-f]{4}(?:[\da-f]{64} |[\da-f]{40} |ERR |N?ACK\b|version \d)|0000$/;

/** `greeting` holds what the server sent ahead of its version. One that hangs up that early may be busy. */
export function connectionFailure(headline: string, said: string, greeting: string): Broken {
  if (greeting.includes('Not allowed at this time')) {
    const cure =
      "Add this machine to the server's PerSourcePenaltyExemptList, or raise ACL_TIMEOUT to wait longer.";
    return new ShutOut(quoting(headline, SHUT_OUT, cure));
  }
  return new (HUNG_UP.test(said) ? Busy : Broken)(quoting(headline, said));
}

/** `log` is OpenSSH's, at the level DEBUG1. */
export function adminFailure({ user, host, port, config }: Address, log: string): Broken {
  const said = log.replace(/^(debug\d|OpenSSH_).*$/gm, '');
  const command = `ssh ${config ? `-F ${config} ` : ''}${port ? `-p ${port} ` : ''}${user}@${host}`;
  const cures = /host key/i.test(said)
    ? ['The host key is unknown or has changed. Verify it, and put it in known_hosts.']
    : [`"${command} whoami" must work with no prompt.`];
  if (log.includes('Authentications that can continue')) {
    cures.push(
      `If the server's Unix user is not ${user}, name it in GITANO: a User line in the ssh configuration is not used.`,
    );
  }
  const headline = `Could not connect to ${user}@${host} as the administrator.`;
  return connectionFailure(headline, [said, ...cures].join('\n'), log);
}

/** Throws if anything came ahead of git's answer, which no git client can get past. */
export function checkQuietLogin(what: string, opening: string): void {
  const start = opening.search(FIRST_PACKET);
  if (start <= 0) return;
  throw new Broken(
    quoting(
      `${what} failed: the server's shell prints text at login, which breaks git. Remove it from the start-up files of the server's Unix user (.bashrc, .ssh/rc), or send it to standard error. It printed:`,
      opening.slice(0, start).trim() || '(a blank line)',
    ),
  );
}

/** Words a failure that is no verdict. */
export function describeFailure(what: string, { status }: Ending, said: string): string {
  const causes = [
    /command not found|: not found$/m.test(said) &&
      'If this key gets a shell on the server, use one that Gitano or Gitolite knows, through ACL_SSH_CONFIG.',
    /^(fatal: the remote end hung up unexpectedly)?$/i.test(said.trim()) &&
      "The server gave no reason. If git gives none either, look in the server's log.",
  ];
  return quoting(
    `${what} failed with exit status ${status}, but not by the rules:`,
    said,
    ...causes.filter((cause) => cause !== false),
  );
}
