import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { MASTER } from '../../model/git-names';
import { applyChanges, commit, readTree, type Commit } from '../../sandbox/git';
import type { Changes } from '../../sandbox/site-copy';
import { snapshot } from '../../system/snapshot';
import { factsOf, type Request } from '../facts';
import type { Decision, Rules } from '../lace';
import { LaceError } from '../lace/error';
import { ADMIN_REPOSITORY, ANONYMOUS, BYPASS, compileSite, type Tree } from '../vocabulary';
import { Accounts } from './accounts';
import { parseClod } from './clod';
import { Repository } from './repository';
import { LaceRuling } from './ruling';

/** A request, without its repository. */
export type Asked = Omit<Request, 'repository' | 'config'>;

const MOST_UNWRITTEN = 500;
const NO_RULES: Tree = new Map();

const PAST_THE_RULES: Decision = {
  effect: 'allow',
  reason: `${BYPASS} passes every rule`,
  rule: { file: `users/${BYPASS}/user.conf`, line: 1, text: '' },
  trace: [],
};

/** The state of a Gitano site. It knows no policy: every verdict comes from `tree`. */
export class SiteState {
  /** Master of gitano-admin. */
  tree: Tree = new Map();
  accounts = new Accounts(this.tree);
  logPrefix = 'gitano';
  /** Counts the changes to gitano-admin. Confirmation tokens depend on it. */
  revision = 0;
  readonly admin: Repository;
  readonly repositories = new Map<string, Repository>();
  readonly graveyard = new Map<string, Repository>();
  onRuling?: (ruling: LaceRuling) => void;

  private readonly unwritten: Commit[] = [];
  private compiled = new Map<string, Rules>();
  private queue: Promise<unknown> = Promise.resolve();

  constructor(
    readonly root: string,
    /** A git_multimail.py. */
    readonly multimail?: string,
  ) {
    this.admin = new Repository(ADMIN_REPOSITORY, this.directoryOf(ADMIN_REPOSITORY));
    this.repositories.set(ADMIN_REPOSITORY, this.admin);
  }

  get repositoryRoot(): string {
    return join(this.root, 'repos');
  }

  directoryOf(name: string): string {
    return join(this.repositoryRoot, `${name}.git`);
  }

  /** Moves a repository to the graveyard, in this user's name. */
  bury(repository: Repository, user: string): void {
    const { name } = repository;
    const id = crypto.randomUUID().replaceAll('-', '');
    const stamp = new Date().toISOString().slice(0, 19).replace('T', '.');
    repository.moveTo(name, join(this.root, 'graveyard', id));
    this.repositories.delete(name);
    this.graveyard.set(`${stamp}.${user}.${name.replaceAll('/', '.')}.${id}.destroyed`, repository);
  }

  /** Runs changes to the site one at a time. */
  exclusively<T>(work: () => T | Promise<T>): Promise<T> {
    const result = this.queue.then(work);
    this.queue = result.catch(() => undefined);
    return result;
  }

  /** Commits to gitano-admin. Throws LaceError, and commits nothing, if the accounts would break. */
  async change(message: string, changes: Changes): Promise<void> {
    const tree = applyChanges(this.tree, changes);
    const accounts = new Accounts(tree);
    logPrefixOf(tree);
    this.unwritten.push({ changes, message, first: this.revision === 0 });
    this.adopt(tree, accounts);
    if (this.admin.isExported || this.unwritten.length > MOST_UNWRITTEN) await this.write();
  }

  /** Brings gitano-admin on disk up to date, before git looks at it. Most runs never do. */
  async write(): Promise<void> {
    if (this.unwritten.length === 0) return;
    const commits = [...this.unwritten];
    await commit(this.admin.directory, MASTER, ...commits);
    this.unwritten.splice(0, commits.length);
  }

  /** Reads gitano-admin again after a push. */
  async reload(): Promise<void> {
    await this.write();
    const tree = await readTree(this.admin.directory, this.admin.idOf(MASTER) ?? MASTER);
    this.adopt(tree, new Accounts(tree));
  }

  /** Gives a function that puts the site back as it stands now, on disk and here. */
  checkpoint(): () => void {
    const folders = [this.repositoryRoot, join(this.root, 'graveyard')];
    for (const folder of folders) mkdirSync(folder, { recursive: true });
    const { tree, accounts, logPrefix, revision, compiled } = this;
    const [unwritten, lists] = [[...this.unwritten], [this.repositories, this.graveyard]];
    const restorers = folders.map((folder) => snapshot(folder));
    const entries = lists.flatMap((list) =>
      [...list].map(([name, repository]) => ({ list, name, repository, was: { ...repository } })),
    );
    return () => {
      for (const restore of restorers) restore();
      Object.assign(this, { tree, accounts, logPrefix, revision, compiled });
      this.unwritten.splice(0, Infinity, ...unwritten);
      for (const list of lists) list.clear();
      for (const { list, name, repository, was } of entries)
        list.set(name, Object.assign(repository, was));
    };
  }

  /** The site's rules with a repository's own. Throws LaceError. */
  rulesFor(own: Tree = NO_RULES): Rules {
    const key = JSON.stringify([...own].filter(([path]) => path.endsWith('.lace')));
    const rules = this.compiled.get(key) ?? compileSite(this.tree, own);
    this.compiled.set(key, rules);
    return rules;
  }

  /** Asks the rules about a repository, which need not exist. */
  ask(name: string, request: Asked): LaceRuling {
    const repository = this.repositories.get(name);
    const facts = factsOf({ ...request, repository: name, config: repository?.config });
    const own = repository?.tree ?? NO_RULES;
    let answer: Decision | LaceError;
    try {
      const { user } = request.caller.actual ?? request.caller;
      answer = user === BYPASS ? PAST_THE_RULES : this.rulesFor(own).decide(facts);
    } catch (error) {
      if (!(error instanceof LaceError)) throw error;
      answer = error;
    }
    const ruling = new LaceRuling(facts, this.tree, own, answer);
    this.onRuling?.(ruling);
    return ruling;
  }

  allows(name: string, request: Asked): boolean {
    return this.ask(name, request).allowed === true;
  }

  /** Lists a new or changed repository, and opens or closes git:// and cgit as the rules say. */
  register(repository: Repository): void {
    this.repositories.set(repository.name, repository);
    repository.publicRuling = this.ask(repository.name, {
      operation: 'read',
      caller: { user: ANONYMOUS, groups: [], source: 'git' },
    });
    repository.setExported(repository.publicRuling.allowed === true);
  }

  private adopt(tree: Tree, accounts: Accounts): void {
    const paths = [...tree.keys(), ...this.tree.keys()];
    const rulesChanged = paths.some(
      (path) => path.startsWith('rules/') && tree.get(path) !== this.tree.get(path),
    );
    this.logPrefix = logPrefixOf(tree);
    this.tree = tree;
    this.accounts = accounts;
    this.revision++;
    if (!rulesChanged) return;
    this.compiled = new Map();
    for (const repository of this.repositories.values()) this.register(repository);
  }
}

/** Reads site.conf. Throws LaceError. */
export function logPrefixOf(tree: Tree): string {
  const settings = parseClod(tree.get('site.conf') ?? '', 'site.conf');
  return settings.get('log.prefix') ?? settings.get('log_prefix') ?? 'gitano';
}
