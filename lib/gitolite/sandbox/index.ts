// Real Gitolite, set up from a gitolite-admin checkout.

import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { cached } from '../../model/lists';
import type { SshLogin } from '../../sandbox/doors/ssh';
import type { SmartHttp } from '../../sandbox/doors/web';
import { runChild, type Streams } from '../../sandbox/programs';
import type {
  Changes,
  CopyOptions,
  Premises,
  Ruling,
  SiteCopy,
  Staging,
} from '../../sandbox/site-copy';
import { gather } from '../../system/child';
import { readGitoliteCheckout } from '../checkout';
import type { Files } from '../conf/statements';
import { ADMIN, type Home } from '../engine/home';
import { Oracle } from '../engine/oracle';
import { GitoliteSite } from '../site';
import { AdminRepository, OWN_CONF, placeholderKey } from './admin-repository';
import { describedRuling, GitoliteRuling, rulingIn } from './ruling';
import { writtenSite, type WrittenSite } from './written-site';

const ANONYMOUS = 'anonymous';
/** Gitolite's name for each public door, and the file that opens it. */
const PUBLIC = { daemon: 'git-daemon-export-ok', gitweb: 'gitweb-export-ok' };

const wildStates = new WeakMap<object, string>();

export class GitoliteCopy implements SiteCopy {
  readonly server = 'gitolite';
  readonly admin = ADMIN;
  readonly adminGroups = [];
  readonly cgitMarker = PUBLIC.gitweb;
  readonly keepsAdminOnDisk = true;
  readonly repositoryRoot: string;
  readonly warnings: string[];
  readonly doubt?: string;
  private readonly restore: () => void;
  private readonly models = new WeakMap<Files, { state: string; site: GitoliteSite }>();
  /** Since the last reset, no command has run that could make or change a repository. */
  private isAsWritten = true;
  private rulings?: GitoliteRuling[];
  private queue: Promise<unknown> = Promise.resolve();

  private constructor(
    private readonly oracle: Oracle,
    private readonly adminRepository: AdminRepository,
    private readonly site: WrittenSite,
    private readonly adminKey: string,
  ) {
    this.repositoryRoot = oracle.home.repositoryRoot;
    this.warnings = site.warnings;
    this.doubt = site.doubt;
    this.restore = adminRepository.checkpoint();
  }

  static async start(options: CopyOptions, { adminKey, signal }: Premises): Promise<GitoliteCopy> {
    const oracle = new Oracle({ ...options, isServed: true });
    signal.addEventListener('abort', oracle.stop);
    const files = readGitoliteCheckout(options.ruleset);
    const paths = [...files.keys()].filter((path) => !/(^|\/)\./.test(path));
    const adminRepository = new AdminRepository(oracle);
    const findings = { ...(await adminRepository.fill(files)), files, paths, home: oracle.home };
    return new GitoliteCopy(oracle, adminRepository, writtenSite(options, findings), adminKey);
  }

  readonly logIn: SshLogin = (key) => {
    const user = this.adminKey.split(' ')[1] === key ? ADMIN : this.adminRepository.holderOf(key);
    if (!user) return undefined;
    return (line, streams) =>
      (user === ADMIN ? this.pastGitolite(line, streams) : undefined) ??
      this.shell(user, streams, { SSH_CONNECTION: '127.0.0.1', SSH_ORIGINAL_COMMAND: line });
  };

  /** Gitolite's own HTTP mode if the rc file has HTTP_ANON_USER, and otherwise as git:// is served. */
  readonly smartHttp: SmartHttp = (streams, url, cgi) => {
    const env = { ...cgi, GIT_PROJECT_ROOT: this.repositoryRoot };
    const { httpUser } = this.site.rc;
    if (!httpUser) return runChild('git', ['http-backend'], streams, { env });
    const mode = {
      GITOLITE_HTTP_HOME: this.oracle.home.folder,
      GIT_HTTP_EXPORT_ALL: '',
      REQUEST_URI: url.pathname + url.search,
    };
    return this.shell(httpUser, streams, { ...env, ...mode }, ANONYMOUS);
  };

  async model(): Promise<GitoliteSite> {
    await this.queue;
    const { files, compiled, keys } = this.adminRepository;
    // Anyone's command may have made a wild repository, or given a role in one.
    const folders = this.isAsWritten ? compiled.tables.folders : await this.oracle.folders();
    const state = cached(wildStates, folders, () =>
      JSON.stringify([...folders].filter(([, { creator }]) => creator)),
    );
    const known = this.models.get(files);
    if (known?.state === state) return known.site;
    const reading = {
      ...compiled,
      tables: { ...compiled.tables, folders },
      rc: this.site.rc,
      keys,
    };
    const site = new GitoliteSite(files, reading, this.oracle);
    this.models.set(files, { state, site });
    return site;
  }

  residents(kind: 'user' | 'group' | 'repository'): ReadonlySet<string> {
    return this.site.names[kind];
  }

  files(): Promise<Files> {
    return Promise.resolve(this.adminRepository.files);
  }

  whyLockedOut(user: string): string | undefined {
    return this.adminRepository.whyLockedOut(user);
  }

  addKey(user: string, _tag: string, publicKey: string): Promise<void> {
    return this.inTurn(() => this.adminRepository.lendKey(user, publicKey));
  }

  edit(changes: Changes): Promise<void> {
    return this.inTurn(() => this.adminRepository.edit(changes));
  }

  async stage({ people, repositories }: Staging): Promise<void> {
    const { conf } = await this.model();
    const lines = people.flatMap((person) => {
      const known = person.isNew ? [] : conf.members.groupsOf({ name: person.name, groups: [] });
      const groups = conf.members.groupsOf(person).filter((group) => !known.includes(group));
      return groups.map((group) => `${group} = ${person.name}\n`);
    });
    const keys = people.flatMap(({ name, isNew }) =>
      isNew ? [[placeholderKey(name), '\n'] as const] : [],
    );
    const own = lines.length > 0 && {
      [OWN_CONF]: (conf.files.get(OWN_CONF) ?? '') + lines.join(''),
    };
    const changes = { ...own, ...Object.fromEntries(keys) };
    if (own || keys.length > 0) await this.inTurn(() => this.adminRepository.edit(changes, true));

    for (const repository of repositories) {
      this.isAsWritten = false;
      await this.oracle.stage(
        repository.name,
        repository.creator ?? (repository.isNew ? ADMIN : ''),
        conf.members.roleLines(repository),
      );
    }
  }

  reset(): Promise<void> {
    this.isAsWritten = true;
    return this.inTurn(this.restore);
  }

  checkpoint(repositories?: string[]): () => Promise<void> {
    const [restore, { isAsWritten }] = [this.adminRepository.checkpoint(repositories), this];
    return () => {
      this.isAsWritten = isAsWritten;
      return this.inTurn(restore);
    };
  }

  takeRulings(): Promise<GitoliteRuling[]> {
    return Promise.resolve((this.rulings ??= []).splice(0));
  }

  async publicRuling(repository: string, allowed?: boolean): Promise<Ruling | undefined> {
    const { files } = this.adminRepository;
    const pathOf = (name: string): string => join(this.repositoryRoot, `${repository}.git`, name);
    const isOpen = (marker: string): boolean => existsSync(pathOf(marker));
    const linesOf = (name: string): string[] =>
      existsSync(pathOf(name)) ? (readFileSync(pathOf(name), 'utf8').match(/.+/g) ?? []) : [];
    const [user] =
      Object.entries(PUBLIC).find(([, marker]) => isOpen(marker) === (allowed ?? isOpen(marker))) ??
      [];
    if (!user) return undefined;
    // With these, the question can be put again where the wild repository does not exist.
    const wild = { creator: linesOf('gl-creator')[0], roles: linesOf('gl-perms') };
    const question = { repository, user, perm: 'R', ref: 'any', ...wild };
    const [answer] = await this.oracle.ask([question]);
    if (allowed && !answer?.allowed) return describedRuling(repository, files);
    return answer && new GitoliteRuling(ANONYMOUS, question, files, answer);
  }

  /** No rule is about the suite's administrator, whose pushes and looks are half of a scenario's. */
  private pastGitolite(line: string, streams: Streams): Promise<number> | undefined {
    const [, name] = /^git-receive-pack '(\w[\w@+-]*(?:[./]\w[\w@+-]*)*)'$/.exec(line) ?? [];
    const directory = join(this.repositoryRoot, `${name}.git`);
    if (!name || name === 'gitolite-admin' || !existsSync(join(directory, 'HEAD')))
      return undefined;
    const { GIT_CONFIG_GLOBAL } = this.oracle.home.env;
    const args = ['-c', 'core.hooksPath=/dev/null', 'receive-pack', directory];
    return runChild('git', args, streams, { env: { GIT_CONFIG_GLOBAL } });
  }

  /** Runs gitolite-shell, which reports its rulings on descriptor 3. */
  private async shell(
    user: string,
    streams: Streams,
    given: Home['env'],
    who?: string,
  ): Promise<number> {
    const [{ home, places }, { files }] = [this.oracle, this.adminRepository];
    const env = { ...home.env, ...this.site.env, ...given, SANDBOX_USER: user };
    const [, name = ''] = /^git-[a-z-]+ '(.*)'$/.exec(given.SSH_ORIGINAL_COMMAND ?? '') ?? [];
    this.isAsWritten &&= this.site.names.repository.has(name);
    let reported = (): string => '';
    const status = await runChild(join(home.programs, 'gitolite-shell'), [user], streams, {
      env,
      cwd: home.folder,
      onChannel: (channel) => (reported = gather(channel)),
    });
    for (const line of reported().split('\n').slice(0, -1))
      this.rulings?.push(rulingIn(line, places, files, who));
    await this.inTurn(() => this.adminRepository.follow()).catch((error: Error) =>
      streams.stderr.write(`FATAL: ${error.message}\n`),
    );
    return status;
  }

  private inTurn(work: () => void | Promise<void>): Promise<void> {
    const done = this.queue.then(work);
    this.queue = done.catch(() => undefined);
    return done;
  }
}
