// ACL_READ_ONLY. All that the suite sends to the server passes here, whichever step sends it, and
// only what is known to change nothing gets through.

import { Writable } from 'node:stream';
import type { Channel } from '../../lib/system/child';
import { guard, type Guard } from '../clients/guard';
import type { Rights } from '../clients/server';
import { ReadOnly } from '../errors';
import { Ssh } from '../ssh/ssh';
import { Session } from '../tasks/session';
import type { Target } from './target';
import { effectOfUrl, repositoryIn } from './url-effect';

/** A git client's "nothing to send". */
const FLUSH = '0000';
const WORD = String.raw` (?:[\w@%+=:,./-]+|'[^'\\\n]*')`;
const READS = [
  `(whoami|ls|info|help)(${WORD})*`,
  '(user|group|sshkey|graveyard) list',
  `group show${WORD}`,
  `config${WORD} show(${WORD})*`,
  `perms( -l${WORD}|${WORD} -l)`,
];
const AS_ANOTHER = `(?:(?:as|sudo)${WORD} )?`;
const READ = new RegExp(`^${AS_ANOTHER}(${READS.join('|')})$`);
const GIT = new RegExp(`^${AS_ANOTHER}git-(upload-pack|upload-archive|receive-pack)(${WORD})$`);

export function makeReadOnly(target: Target): void {
  target.known.rights = new Map();
  target.known.entrances = new Map();
  guardSsh(target);
  guard.current = publicGuard(target);
}

/** The administrator's connection is the only one, as no test user's key can be added. */
function guardSsh({ connection, server, kind, settings }: Target): void {
  const open = connection.open.bind(connection);
  let listing: Promise<Rights> | undefined;

  /** The list is read from any kind of server, as that fails if ACL_SERVER names the wrong one. */
  async function isSafeToOpen(repository: string): Promise<boolean> {
    listing ??= server.rightsOf(new Ssh('admin', connection, new Session(settings.timeout)));
    listing.catch(() => (listing = undefined));
    const exists = (await listing).has(repository) || repository === server.adminRepository;
    return exists || !kind.createsOnAccess;
  }

  connection.open = async (command, signal): Promise<Channel> => {
    if (READ.test(command)) return open(command, signal);
    const [, service, word = ''] = GIT.exec(command) ?? [];
    if (!service || !(await isSafeToOpen(repositoryIn(word.replace(/^ '?|'$/g, '')))))
      throw new ReadOnly();
    const channel = await open(command, signal);
    return service === 'receive-pack' ? sendingNothing(channel) : channel;
  };
}

/** Lets a push start, as a dry run does. The server is told that there is nothing to send. */
function sendingNothing({ stdin, stdout, ended }: Channel): Channel {
  let sent = '';
  const finish = (): void => void (stdin.writableEnded || stdin.end(FLUSH));
  const result = ended.then((ending) => {
    if (!FLUSH.startsWith(sent)) throw new ReadOnly();
    return ending;
  });
  // Its reader may wait for git to end first.
  result.catch(() => undefined);
  const listener = new Writable({
    write(chunk: Buffer, _, done): void {
      sent = (sent + chunk.toString('latin1', 0, FLUSH.length)).slice(0, FLUSH.length);
      if (sent.length === FLUSH.length) finish();
      done();
    },
  });
  return { stdin: listener.on('close', finish), stdout, ended: result };
}

function publicGuard(target: Target): Guard {
  async function isSafeToOpen(repository: string): Promise<boolean> {
    if (!target.kind.createsOnAccess) return true;
    const site = await target.model();
    return site.repositories.some(({ name }) => name === repository);
  }

  async function checkUrl(url: string): Promise<void> {
    const { isCommand, opens } = effectOfUrl(url, target.settings);
    if (isCommand || (opens && !(await isSafeToOpen(opens)))) throw new ReadOnly();
  }
  return {
    async checkRequest({ url, method = 'GET', body }) {
      const { pathname } = new URL(url);
      const reads =
        method === 'GET' ||
        pathname.endsWith('/git-upload-pack') ||
        (pathname.endsWith('/git-receive-pack') && body === FLUSH);
      if (!reads) throw new ReadOnly();
      await checkUrl(url);
    },
    async checkGit(url, [command = '', ...args]) {
      const reads =
        ['clone', 'fetch', 'ls-remote', 'archive'].includes(command) ||
        (command === 'push' && args.includes('--dry-run'));
      if (!reads) throw new ReadOnly();
      await checkUrl(`${url}/info/refs`);
    },
  };
}
