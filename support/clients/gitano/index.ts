import pMap from 'p-map';
import { groupBy } from '../../../lib/model/lists';
import type { Repository } from '../../../lib/model/question';
import type { ServerFacts } from '../../../lib/model/snapshot';
import { Broken, quoting, Unchecked, WrongVerdict } from '../../errors';
import { bothStreams, type Ssh } from '../../ssh/ssh';
import { markFor } from '../mark';
import { readRefs } from '../refs';
import {
  countLines,
  listing,
  rightsIn,
  type Answer,
  type Asking,
  type Kind,
  type Labelled,
  type Listing,
  type Probe,
  type Readiness,
  type Rights,
  type Server,
} from '../server';
import { Commands } from './commands';
import { gitanoOverSsh } from './facts';
import { DENIED, judge, refusedRef } from './replies';

const REPOSITORY = /^(?:\[.*?\] )?((?:[ \t]*[RWA-]{1,3}[ \t]+)+)(\S+?)(?:\.git)?(?!\S)/gm;
/** A line of `user list` or `group list`. */
const ACCOUNT = /^(?:\[.*?\] )?\s*([\w.-]+):(.*)/gm;
/** A line of `config show`. The items of a list are `key.i_1`, `key.i_2` and so on. */
const SETTING = /^(?:\[.*?\] )?(\S+?)(?:\.i_\d+)?: ?(.*)$/gm;
/** The setting that holds a repository's mark. Scenarios and rules have no use for it. */
const MARK_KEY = 'gitano_acl.mark';
const AT_ONCE = 8;

const removal = (kind: Kind, name: string): string[] =>
  kind === 'repository' ? ['destroy', name] : [kind, 'del', name];

function needsGitolite(): never {
  throw new Unchecked('they need a feature of Gitolite (@gitolite)');
}

/** Gitano's ssh commands, across its versions. */
export class Gitano implements Server {
  readonly adminRepository = 'gitano-admin';
  readonly suitsWorkers = true;
  readonly actingCommand = 'as';
  readonly setRole = needsGitolite;
  readonly hasRole = needsGitolite;
  readonly pointRef = needsGitolite;
  readonly judge = judge;
  readonly refusedRef = refusedRef;
  private readonly commands = new Commands();
  private listingWords?: string[];

  async checkSite(admin: Ssh): Promise<void> {
    // A git command shows up a shell that prints something at login.
    const [{ outcome, said, names }] = await Promise.all([
      this.list(admin, 'user'),
      readRefs(this, admin, this.adminRepository),
    ]);
    if (outcome !== 'allowed' || names.length === 0) {
      throw new Broken(
        quoting(
          'You are not an administrator of this server: it would not list its users. Use the key of a member of gitano-admin.',
          said,
        ),
      );
    }
  }

  /** Gitano asks its rules before it looks for the thing, and with no token it removes nothing. */
  async readiness(admin: Ssh, kinds: Kind[], { unused }: Probe): Promise<Readiness> {
    const found = await pMap(kinds, async (kind) => {
      const said = bothStreams(await admin.run(removal(kind, unused)));
      const cure = `Let the administrator run "${removal(kind, 'NAME').join(' ')}", or no test ${kind} could be removed. The rules say:`;
      return DENIED.test(said) ? [quoting(cure, said)] : [];
    });
    return { obstacles: found.flat(), notes: [] };
  }

  async whoami(by: Ssh): Promise<Listing> {
    return listing(await this.command(by, ['whoami']), /User name:\s*(\S+)\s*$/gm);
  }

  async list(by: Ssh, kind: Kind): Promise<Listing> {
    if (kind !== 'repository') return listing(await this.command(by, [kind, 'list']), ACCOUNT);
    const answer = await this.command(by, ['ls']);
    const names = answer.outcome === 'allowed' ? rightsIn(answer.said, REPOSITORY).keys() : [];
    return { ...answer, names: [...names] };
  }

  async rightsOf(admin: Ssh, user?: string): Promise<Rights> {
    if (!user) return rightsIn((await this.allRepositories(admin)).said, REPOSITORY);
    const { outcome, said } = await this.command(admin, [
      'as',
      user,
      ...(await this.lister(admin)),
    ]);
    if (outcome === 'allowed') return rightsIn(said, REPOSITORY);
    throw new Broken(quoting(`The rules do not let the administrator ask "as ${user}":`, said));
  }

  facts(admin: Ssh, asking: Asking): Promise<ServerFacts> {
    return gitanoOverSsh(this, admin, asking);
  }

  async exists(admin: Ssh, kind: Kind, name: string): Promise<boolean> {
    const { outcome, said, names }: Answer & Partial<Listing> =
      kind === 'repository' ? await this.lookFor(admin, name) : await this.list(admin, kind);
    if (outcome === 'absent') return false;
    if (outcome !== 'allowed')
      throw new WrongVerdict(quoting(`The administrator may not look for ${kind} ${name}:`, said));
    if (!names) return true;
    if (names.length === 0)
      throw new Broken(quoting(`The server's list of ${kind}s cannot be read:`, said));
    return names.includes(name);
  }

  async members(by: Ssh, group: string): Promise<Listing> {
    return listing(await this.command(by, ['group', 'show', group]), /\s(?:=>|\[\]) +(\S+)/g);
  }

  async settingsOf(by: Ssh, repository: string): Promise<Repository['settings']> {
    const { outcome, said } = await this.command(by, ['config', repository, 'show']);
    if (outcome !== 'allowed') return undefined;
    return Object.fromEntries(
      groupBy(said.matchAll(SETTING), ([, key]) => key).map((same) => [
        same[0][1] ?? '',
        same.map(([, , value = '']) => value),
      ]),
    );
  }

  create(by: Ssh, kind: Kind, name: string): Promise<Answer> {
    const mark = markFor(kind, name).split(' ');
    const words = {
      user: ['user', 'add', name, `${name}@example.invalid`, ...mark],
      group: ['group', 'add', name, ...mark],
      repository: ['create', name],
    };
    return this.command(by, words[kind]);
  }

  remove(by: Ssh, kind: Kind, name: string): Promise<Answer> {
    return this.command(by, removal(kind, name));
  }

  join(by: Ssh, group: string, user: string): Promise<Answer> {
    return this.command(by, ['group', 'adduser', group, user]);
  }

  leave(by: Ssh, group: string, user: string): Promise<Answer> {
    return this.command(by, ['group', 'deluser', group, user]);
  }

  addKey(by: Ssh, user: string, tag: string, publicKey: string): Promise<Answer> {
    return this.command(by, ['as', user, 'sshkey', 'add', tag], `${publicKey}\n`);
  }

  removeKey(by: Ssh, user: string, tag: string): Promise<Answer> {
    return this.command(by, ['as', user, 'sshkey', 'del', tag]);
  }

  fork(by: Ssh, repository: string, to: string): Promise<Answer> {
    return this.command(by, ['copy', repository, to]);
  }

  async mark(admin: Ssh, kind: Kind, name: string): Promise<boolean> {
    const words = {
      user: ['user', 'name', name],
      group: ['group', 'description', name],
      repository: ['config', name, 'set', MARK_KEY],
    };
    const { outcome } = await this.command(admin, [
      ...words[kind],
      ...markFor(kind, name).split(' '),
    ]);
    return outcome === 'allowed';
  }

  async labels(admin: Ssh): Promise<Labelled[]> {
    await this.checkSite(admin);
    const accounts = await pMap(['user', 'group'] as const, async (kind) => {
      const lines = (await this.list(admin, kind)).said.matchAll(ACCOUNT);
      return [...lines].map(([, name = '', label = '']) => ({ kind, name, label }));
    });
    const labelOf = async (name: string): Promise<Labelled> => ({
      kind: 'repository',
      name,
      label: bothStreams(await admin.run(['config', name, 'show'])),
    });
    const { names } = await this.allRepositories(admin);
    return [...accounts.flat(), ...(await pMap(names, labelOf, { concurrency: AT_ONCE }))];
  }

  command(by: Ssh, words: string[], input?: string): Promise<Answer> {
    return this.commands.send(by, words, input);
  }

  /** What Gitano's git service says of a missing repository is not documented, so `ls` stands by. */
  private lookFor(admin: Ssh, repository: string): Promise<Answer | Listing> {
    return readRefs(this, admin, repository).catch((error: Error) => {
      if (!(error instanceof Broken && error.isOddReply)) throw error;
      return this.allRepositories(admin);
    });
  }

  /** With the archived ones, on a version that has `--all`. */
  private async allRepositories(admin: Ssh): Promise<Listing> {
    for (const words of [['ls', '--all'], ['ls']]) {
      const said = bothStreams(await admin.run(words, '', countLines));
      const names = [...rightsIn(said, REPOSITORY).keys()];
      if (!names.includes(this.adminRepository)) continue;
      this.listingWords = words;
      return { outcome: 'allowed', said, names };
    }
    throw new Broken(
      `The administrator's list of repositories lacks ${this.adminRepository}, so no list of this server's can be trusted. Check what "ls" prints there.`,
    );
  }

  /** The command that lists every repository. A version without `--all` may take that for a pattern. */
  private async lister(admin: Ssh): Promise<string[]> {
    if (!this.listingWords) await this.allRepositories(admin);
    return this.listingWords as string[];
  }
}
