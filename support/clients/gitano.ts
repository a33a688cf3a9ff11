import pMap from 'p-map';
import { Broken, quoting, WrongVerdict } from '../errors';
import type { Reply } from '../../process/child';
import { hookLines, withoutHookLines } from './hook-lines';
import { markFor } from './mark';
import { readRefs } from './refs';
import { inTurn, retrying } from '../tasks/retry';
import {
  countLines,
  KeyTypeRefused,
  listing,
  rightsIn,
  type Rights,
  type Answer,
  type Kind,
  type Labelled,
  type Listing,
  type Probe,
  type Readiness,
  type Server,
} from './server';
import { describeFailure } from '../ssh/failures';
import { bothStreams, commandLine, type Ssh } from '../ssh/ssh';

// Log prefixes differ from site to site, so only fragments are matched.
const DENIED = /Ruleset\s+denied\s+action/;
const BROKEN_RULES = /Ruleset\s+did\s+not\s+complete/;
const INVALID = /Validation\s+of\s+command\s+line\s+failed/;
const NO_REPOSITORY = /repository.* does not exist|does not appear to be a git repository/i;
const STALE_TOKEN = /token\s+does\s+not\s+match/i;
const KEY_TYPE = /unknown key type|did not smell like/i;
/** Failures that a second try cannot mend. What a lost race says is not documented. */
const LASTING =
  /Validation|Unknown|already (exists|a member|in)|not exist|not a member|in use|contains itself/i;
const CONFIRMED = /^(destroy|user (del|rename)|group (del|deluser|delgroup|rename)) /;
const READS_ONLY = /^(as \S+ )?(whoami|ls|\w+ (list|show)|config \S+ show)\b/;
/** Changes that are commits, and so can lose a race. */
const COMMITS = /^(as \S+ )?(user|group|sshkey|passwd|config)\b/;
const REPOSITORY = /^(?:\[.*?\] )?((?:[ \t]*[RWA-]{1,3}[ \t]+)+)(\S+?)(?:\.git)?(?!\S)/gm;
/** A line of `user list` or `group list`. */
const ACCOUNT = /^(?:\[.*?\] )?\s*([\w.-]+):(.*)/gm;
/** The setting that holds a repository's mark. Scenarios and rules have no use for it. */
const MARK_KEY = 'gitano_acl.mark';
const TRIES = 16;
const AT_ONCE = 8;

const removal = (kind: Kind, name: string): string[] =>
  kind === 'repository' ? ['destroy', name] : [kind, 'del', name];

class LostRace extends Broken {}

/** Gitano's ssh commands, across its versions. */
export class Gitano implements Server {
  readonly adminRepository = 'gitano-admin';
  readonly suitsWorkers = true;
  private readonly oneAtATime = inTurn();
  private readonly withoutForce = new Set<string>();

  judge(reply: Reply, what: string): Answer {
    const said = bothStreams(reply);
    if (BROKEN_RULES.test(said))
      throw new Broken(quoting(`The server's ruleset is broken, so ${what} has no verdict:`, said));
    if (reply.status === 0) return { outcome: 'allowed', said };
    // "Not authorised" alone is no refusal: bad usage prints it too.
    if (DENIED.test(said)) return { outcome: 'refused', said };
    if (NO_REPOSITORY.test(said)) return { outcome: 'absent', said };
    const Kind = KEY_TYPE.test(said)
      ? KeyTypeRefused
      : LASTING.test(said) || reply.status !== 1
        ? Broken
        : LostRace;
    throw new Kind(describeFailure(what, reply, said));
  }

  refusedRef(said: string): boolean {
    if (hookLines(said, 'refusal', 'error').length > 0) return false;
    const own = withoutHookLines(said);
    return !BROKEN_RULES.test(own) && (DENIED.test(own) || /Rules\s+refused\s+update/.test(own));
  }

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
    const { outcome, said } = await this.command(admin, ['as', user, 'ls', '--all']);
    if (outcome === 'allowed') return rightsIn(said, REPOSITORY);
    throw new Broken(quoting(`The rules do not let the administrator ask "as ${user}":`, said));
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

  /** Confirms what needs a token, and repeats a change that lost a race. A refusal is final. */
  command(by: Ssh, words: string[], input?: string): Promise<Answer> {
    const line = commandLine(words);
    const confirmed = CONFIRMED.exec(line)?.[1];
    const reads = READS_ONLY.test(line);
    const once = async (): Promise<Answer> => {
      const shown = /^(as \S+ )?(ls|\w+ list|group show)\b/.test(line) ? countLines : undefined;
      const reply = confirmed
        ? await this.confirm(by, words, confirmed)
        : await by.run(words, input, shown);
      return this.judge(reply, `${by.name}'s command "${line}"`);
    };
    const commits = !reads && COMMITS.test(line);
    const run = (): Promise<Answer> =>
      retrying(commits || confirmed ? TRIES : 1, (error) => error instanceof LostRace, once);
    return commits ? this.oneAtATime(run) : run();
  }

  /** What Gitano's git service says of a missing repository is not documented, so `ls` stands by. */
  private lookFor(admin: Ssh, repository: string): Promise<Answer | Listing> {
    return readRefs(this, admin, repository).catch((error: Error) => {
      if (BROKEN_RULES.test(error.message) || !/not by the rules|not git's/.test(error.message))
        throw error;
      return this.allRepositories(admin);
    });
  }

  /** With the archived ones, on a version that has `--all`. */
  private async allRepositories(admin: Ssh): Promise<Listing> {
    const said = bothStreams(await admin.run(['ls', '--all'], '', countLines));
    const names = [...rightsIn(said, REPOSITORY).keys()];
    return names.length > 0 ? { outcome: 'allowed', said, names } : this.list(admin, 'repository');
  }

  /** `--force` takes one trip. Versions without it print a token, to be sent back. */
  private async confirm(by: Ssh, words: string[], command: string): Promise<Reply> {
    if (!this.withoutForce.has(command)) {
      const forced = await by.run([...words, '--force']);
      const said = bothStreams(forced);
      if (DENIED.test(said) || !(STALE_TOKEN.test(said) || INVALID.test(said) || tokenIn(said)))
        return forced;
      this.withoutForce.add(command);
    }
    const first = await by.run(words);
    const token = tokenIn(bothStreams(first));
    return token ? by.run([...words, token]) : first;
  }
}

function tokenIn(said: string): string | undefined {
  if (DENIED.test(said)) return undefined;
  const alone = /^(?:\[.*\])?\s*([0-9a-f]{40})\s*$/m.exec(said)?.[1];
  return alone ?? (/token|confirm/i.test(said) ? /\b[0-9a-f]{40}\b/.exec(said)?.[0] : undefined);
}
