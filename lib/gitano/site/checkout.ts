// What a site's files fix: its people, its rules, and the repositories that are known to exist.

import type { Sort } from '../../model/action';
import { MASTER } from '../../model/git-names';
import { cached, unique } from '../../model/lists';
import { all, any, equal, FALSE, not, type Formula } from '../../model/logic/formula';
import type { Names } from '../../model/logic/names';
import type { Open, Text } from '../../model/logic/variable';
import { Memo } from '../../model/memo';
import type { Files, Person, Repository } from '../../model/question';
import { InvalidRules } from '../../model/site';
import { LaceError } from '../lace/error';
import {
  ADMIN_GROUP,
  ADMIN_REF,
  ADMIN_REPOSITORY,
  BYPASS,
  MAIN_RULES,
  newConfig,
  NO_OWNER,
  PROJECT_CONF,
  type Tree,
} from '../vocabulary';
import { namesFor } from './names';
import { ownFiles } from './own-rules';
import { People } from './people';
import type { Held } from './push-facts';
import { Ruleset } from './ruleset';
import { asLists } from './settings';

export interface GitanoOptions {
  repositories?: Repository[];
  /** The suite's own administrator, who is in no list. */
  admin?: string;
}

const REFUSING_HOOK = /^(global-)?hooks\/(pre-receive|update)\.lua$/;
/** By this line, a hook says that it refuses nothing which a step claims. */
export const HARMLESS = '-- gitano-acl: harmless';

const refusingHooks = (files: Files = new Map()): string[] =>
  [...files].flatMap(([path, text]) =>
    REFUSING_HOOK.test(path) && !text.split('\n').some((line) => line.trim() === HARMLESS)
      ? path
      : [],
  );

const TAKES_PASSWORDS = /^\s*use[._]htpasswd\W+(yes|true)/m;
const HAS_STATEMENT = /^[ \t]*(?!#|\/\/|--)\S/m;

export class Checkout {
  readonly people: People;
  /** With no repository's own. */
  readonly rules: Ruleset;
  readonly names: Record<Sort, Names>;
  readonly repositories: Map<string, Repository>;
  readonly repositoryNames: string[];
  readonly admin: Repository;
  /** Who makes a repository unless another is named: the suite's administrator, or any. */
  readonly administrator: string;
  /** The site's hooks that can refuse a push. */
  readonly hooks: string[];
  /** Users can log in over HTTP. */
  readonly takesPasswords: boolean;
  readonly memo = new Memo();
  private readonly paths: string[];
  private readonly rulesByText = new Map<string, Ruleset>();
  private readonly rulesByFiles = new WeakMap<Tree, Ruleset>();

  /** Throws InvalidRules. */
  constructor(
    readonly files: Files,
    { repositories = [], admin }: GitanoOptions = {},
  ) {
    try {
      this.people = new People(files);
    } catch (error) {
      throw error instanceof LaceError ? new InvalidRules(error.message) : error;
    }
    this.rules = new Ruleset(files);
    // A sandbox goes on with broken rules, and refuses everything.
    if (this.rules.compiled instanceof LaceError && !admin)
      throw new InvalidRules(this.rules.compiled.message);
    const all = [
      { name: ADMIN_REPOSITORY, settings: asLists(newConfig(NO_OWNER)) },
      ...repositories,
    ];
    this.repositories = new Map(all.map((one) => [one.name, one]));
    this.repositoryNames = [...this.repositories.keys()];
    this.admin = this.repositories.get(ADMIN_REPOSITORY) as Repository;
    const { userNames, groupNames, accounts } = this.people;
    this.names = namesFor(this.rules.matches, userNames, groupNames);
    const isAdministrator = (user: string): boolean =>
      accounts.groupsOf(user).includes(ADMIN_GROUP);
    this.administrator = admin ?? userNames.find(isAdministrator) ?? 'new_gitano_admin';
    this.takesPasswords = TAKES_PASSWORDS.test(files.get('site.conf') ?? '');
    this.paths = [...files.keys()];
    this.hooks = refusingHooks(files);
  }

  /** gitano-admin, as it is in a scene that has this repository. */
  adminFor(repository: Open<Repository>): Open<Repository> {
    if (repository.name === ADMIN_REPOSITORY) return repository;
    return repository.adminRepository ?? this.admin;
  }

  /** With the repository's own rules, unless those are open. */
  rulesIn(repository: Open<Repository>): Ruleset {
    const own = this.rules.delegates && ownFiles(repository, this.rules);
    if (!own) return this.rules;
    return cached(this.rulesByFiles, own, () => {
      const lace = [...own].filter(([path]) => path.endsWith('.lace'));
      if (!HAS_STATEMENT.test(own.get(MAIN_RULES) ?? '')) return this.rules;
      return cached(this.rulesByText, JSON.stringify(lace), () => new Ruleset(this.files, own));
    });
  }

  /** A hook that can refuse a push there. */
  hookIn({ rules }: Open<Repository>): string | undefined {
    const [own] = refusingHooks(rules);
    return this.hooks[0] ?? (own && `${ADMIN_REF}:${own}`);
  }

  /** The files that a ref is known to hold. */
  heldBy({ name, rules }: Open<Repository>, ref: Text): Held[] {
    const [isOwn, isSite] = [
      equal(ref, ADMIN_REF),
      name === ADMIN_REPOSITORY ? equal(ref, MASTER) : FALSE,
    ];
    const cases: Held[] = [
      [isOwn, unique([PROJECT_CONF, MAIN_RULES, ...(rules?.keys() ?? [])])],
      [isSite, this.paths],
      [not(any(isOwn, isSite)), []],
    ];
    return cases.filter(([when]) => when !== FALSE);
  }

  /** Gitano lets this user past every rule. */
  isBypass({ name, isPublic }: Open<Person>): Formula {
    return isPublic ? FALSE : all(this.people.hasAccount(BYPASS), equal(name, BYPASS));
  }
}
