// A Gitano site as scenarios see it: who can be cast, and what they can try.
import {
  ADMIN_GROUP,
  ADMIN_REF,
  ADMIN_REPOSITORY,
  MAIN_RULES,
  type Tree,
} from '../../../gitano/vocabulary';
import type { Facts } from '../../../gitano/lace/match';
import { Accounts } from '../../../gitano/sandbox/accounts';
import { type Command } from '../../gitano/commands';
import { asking, pushAction, READ, START_PUSH } from '../../gitano/contents';
import { groupsIn, NEW_SETTINGS, OWNER, usersIn } from '../../gitano/examples';
import { verdictOn, type GitanoAction, type GitanoRepository } from '../../gitano/requests';
import { SiteRules } from '../../gitano/site-rules';
import { ADMIN_CHECKOUT } from '../../gitano/subjects';
import { cached, unique } from '../../../model/lists';
import { fillIn, PUBLIC, type Person, type Verdict } from '../../model';
import { roleName } from '../../samples';
import { ADMIN, IT, type Claim } from '../claims';
import type { Step } from '../gherkin';
import { CLONE, pushWords, START_A_PUSH } from '../pushes';

export interface Case extends Claim {
  attempt: Command;
  repository: GitanoRepository;
}

export const CLONING: Command = { ...READ, words: CLONE };
export const STARTING: Command = { ...START_PUSH, words: START_A_PUSH };
export const ANONYMOUS: Person = { name: PUBLIC, groups: [] };
export const PUBLIC_ATTEMPTS: Command[] = [
  { name: 'read', words: `${CLONE} using git`, ways: [asking('read', { source: 'git' })] },
  { name: 'read', words: `${CLONE} using http`, ways: [asking('read')] },
  { ...START_PUSH, words: `${START_A_PUSH} using http` },
  { name: 'read', words: `browse ${IT}`, ways: [asking('read', { source: 'git' })] },
];
const KEYTAG = 'gitano-acl';

/** As the suite makes it: the admin is its owner, unless it is given another. */
export const asMade = (repository: GitanoRepository): GitanoRepository =>
  repository.settings[OWNER] === NEW_SETTINGS[OWNER]
    ? { ...repository, settings: { ...repository.settings, [OWNER]: ADMIN } }
    : repository;

export const HOME = asMade(ADMIN_CHECKOUT);

export class GitanoSite {
  readonly rules: SiteRules;
  readonly accounts: Accounts;
  readonly admin: Person;
  private readonly cast = new Map<string, Person>();
  private readonly moves = new Map<string, Command>();
  private readonly names = new Map<string | string[], string>();
  private readonly taken: Set<string>;

  constructor(readonly tree: Tree) {
    this.rules = new SiteRules(tree);
    this.accounts = new Accounts(tree);
    this.admin = { name: ADMIN, groups: this.accounts.groupsOf('', [ADMIN_GROUP]) };
    this.taken = new Set([
      ...this.accounts.users.keys(),
      ...usersIn(this.rules.matches).named,
      'colleague',
      'leaver',
      'newcomer',
    ]);
  }

  /** A test user in these groups, who is named after them or after `role`. */
  person(joined: string[], role?: string): Person {
    return cached(this.cast, `${role} ${joined.join()}`, () => {
      const name = cached(this.names, role ?? joined, () =>
        roleName(role ? [`${role}s`] : joined, this.taken),
      );
      this.taken.add(name);
      return { name, joined, groups: this.accounts.groupsOf(name, joined) };
    });
  }

  /** Someone with this very name, whom the site may have already. */
  user(name: string, joined: string[] = []): Person {
    return cached(this.cast, `=${name} ${joined.join()}`, () => ({
      name,
      example: name,
      joined,
      groups: this.accounts.groupsOf(name, joined),
    }));
  }

  /** One person of each kind that the rules tell apart here. An administrator is `admin`. */
  kinds(circumstances: Facts[]): Person[] {
    const groups = groupsIn(this.rules, circumstances).named.filter(
      (group) => group !== ADMIN_GROUP,
    );
    const users = usersIn(this.rules.matches).named.filter(
      (name) => name !== ADMIN && name !== PUBLIC,
    );
    const people = [
      ...users.map((name) => this.user(name)),
      ...groups.map((group) => this.person([group])),
      this.person([]),
    ];
    return people.filter((person) => this.canLogIn(person));
  }

  move(name: string, ref: string): Command {
    return cached(this.moves, `${name} ${ref}`, () => {
      const action = pushAction({ name, ref }, this.rules.matches);
      // Gitano makes a deleted admin ref anew, with no owner.
      const spends = ref === ADMIN_REF && name === 'delete' ? [IT] : [];
      return { ...action, words: pushWords(action), spends };
    });
  }

  verdict(
    person: Person,
    repository: GitanoRepository,
    action: GitanoAction,
    rules = this.rules,
  ): Verdict {
    return verdictOn(
      rules.rulesFor,
      { ...person, keytag: person === ANONYMOUS ? undefined : KEYTAG },
      repository,
      action,
    );
  }

  case(person: Person, repository: GitanoRepository, attempt: Command): Case {
    return { person, repository, attempt, verdict: this.verdict(person, repository, attempt) };
  }

  /** The suite checks who each person is, before they try anything. */
  canLogIn(person: Person): boolean {
    return (
      person === ANONYMOUS ||
      this.verdict(person, HOME, { name: '', ways: [asking('whoami')] }).allowed
    );
  }

  /** The steps that make these people, and the repository if there is one. */
  given(people: Person[], repository?: GitanoRepository): Step[] {
    const settings = Object.entries(repository?.settings ?? {}).filter(
      ([key, value]) => key !== 'project.head' && value !== ADMIN,
    );
    const owner = String(repository?.settings[OWNER] ?? ADMIN);
    const cast = unique([
      ...people,
      ...(owner === ADMIN || people.some(({ name }) => name === owner) ? [] : [this.user(owner)]),
    ]).filter(({ joined }) => joined);
    const groups = unique(cast.flatMap(({ joined = [] }) => joined));
    const [only, ...others] = cast;
    const rules = repository?.rules?.get(MAIN_RULES);
    const texts = (...all: string[]): Step[] => all.map((text) => ({ text }));
    return [
      ...texts(
        ...groups
          .filter((group) => this.accounts.groups.has(group))
          .map((group) => `the site group ${group}`),
      ),
      ...(only && others.length === 0 && groups.length < 2
        ? texts(`a user ${only.name}${groups.map((group) => ` in group ${group}`).join('')}`)
        : cast.slice(0, 1).map(() => ({
            text: 'these people:',
            table: [
              ['name', 'groups'],
              ...cast.map(({ name, joined = [] }) => [name, joined.join(', ')]),
            ],
          }))),
      ...(repository && repository.name !== ADMIN_REPOSITORY
        ? texts(`admin creates repository ${IT}${owner === ADMIN ? '' : ` for ${owner}`}`)
        : []),
      ...texts(
        ...settings
          .filter(([key]) => key !== OWNER)
          .map(([key, value]) => `admin sets ${key} to "${String(value)}" in ${IT}`),
      ),
      ...(rules === undefined
        ? []
        : [{ text: `admin pushes these rules to ${IT}:`, docString: rules }]),
    ];
  }
}

/** An example repository as it is for one person. */
export function instanceOf(repository: GitanoRepository, who: string): GitanoRepository {
  const settings = Object.entries(repository.settings).map(([key, value]): [string, string] => [
    key,
    fillIn(String(value), who),
  ]);
  return {
    ...repository,
    name: fillIn(repository.name, who),
    settings: Object.fromEntries(settings),
  };
}
