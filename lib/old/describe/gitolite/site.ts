// A Gitolite site as scenarios see it. Its own users are the cast.
import { SITE_ADMIN, userName } from '../../../../support/scenario/names';
import { linesOn, rulesOn, type GitoliteRepository } from '../../gitolite/repository';
import type { GitoliteRulebook } from '../../gitolite/rulebook';
import { READ, START_PUSH } from '../../gitolite/subjects';
import { inWords, uniqueBy } from '../../../model/lists';
import { PUBLIC, type Action, type Person, type Verdict } from '../../model';
import { MASTER } from '../../refs';
import { roleName } from '../../samples';
import { ADMIN, IT, type Attempt, type Claim } from '../claims';
import type { Step } from '../gherkin';
import { CLONE, pushWords, START_A_PUSH } from '../pushes';

export type Try = Attempt & { action: Action };
/** A test user, whom the creator of a wild repository gives a role. */
export type Member = Person & { role?: string };

export const ADMIN_REPOSITORY = { name: 'gitolite-admin' };
export const CLONING: Try = { words: CLONE, action: READ };
export const STARTING: Try = { words: START_A_PUSH, action: START_PUSH };
export const ANONYMOUS: Person = { name: PUBLIC, groups: [] };
export const PUBLIC_TRIES: Try[] = [
  { words: `${CLONE} using git`, action: { ...READ, target: 'daemon' } },
  { words: `browse ${IT}`, action: { ...READ, target: 'gitweb' } },
];
/** Up to so many users all get a row. */
const FEW = 10;

export const moving = (name: string, ref: string): Try => ({
  words: pushWords({ name, ref }),
  action: { name, ref },
  onlySandbox: true,
});

export class GitoliteSite {
  /** By their names in steps. Plain names come first, as they suit any branch or folder. */
  readonly users: Person[];

  constructor(readonly book: GitoliteRulebook) {
    const users = book.people
      .filter(({ name }) => name !== PUBLIC)
      .map((user) => (user.name === ADMIN ? { ...user, name: SITE_ADMIN } : user));
    this.users = users.sort((a, b) => Number(/\W/.test(a.name)) - Number(/\W/.test(b.name)));
  }

  testUser(role?: string): Member {
    const taken = new Set(this.book.people.map(({ name }) => name));
    return {
      name: roleName(role ? [role.toLowerCase()] : [], taken),
      groups: [],
      example: 'a test user',
      role,
    };
  }

  /** One user for each mix of the names and groups in its rules, or all if they are few, and a stranger. */
  castFor(repository: GitoliteRepository): Member[] {
    const { conf } = this.book;
    const named = new Set(rulesOn(conf, repository).flatMap(({ users }) => users));
    const kinds = uniqueBy(this.users, ({ name, groups }) =>
      [userName(name), ...groups].filter((one) => named.has(one)).join(),
    );
    return [...(this.users.length > FEW ? kinds : this.users), this.testUser()];
  }

  /** git itself turns some moves away, whoever makes them. */
  gitAllows(repository: GitoliteRepository, move: string, ref: string): boolean {
    const isOn = (key: string): boolean =>
      linesOn(this.book.conf, repository).lines.some(
        (line) =>
          line.kind === 'config' &&
          line.key.toLowerCase() === key &&
          /^(true|yes|on|1)$/i.test(line.value),
      );
    if (move === 'force-push') return !isOn('receive.denynonfastforwards');
    // Before each creation, the admin deletes the ref.
    return move === 'fast-forward' || (ref !== MASTER && !isOn('receive.denydeletes'));
  }

  /** A row for each person. */
  async rows(people: Member[], repository: GitoliteRepository, tries: Try[]): Promise<Claim[][]> {
    const { creator } = repository;
    const questions = people.flatMap((person) =>
      tries.map(({ action }) => ({
        person: { ...person, name: userName(person.name) },
        repository: { ...repository, role: person.role, creator: creator && userName(creator) },
        action,
      })),
    );
    const verdicts = await this.book.ask(questions);
    return people.map((person, row) =>
      tries.map((attempt, column) => ({
        person,
        attempt,
        verdict: verdicts[row * tries.length + column] as Verdict,
      })),
    );
  }

  /** The site's own are introduced only where a scenario can run on a live server too. */
  given(people: Member[], repository?: GitoliteRepository, isLive = false): Step[] {
    const { creator } = repository ?? {};
    const own = people.flatMap(({ name, example }) => (example || name === PUBLIC ? [] : name));
    const texts = [
      ...(repository && !creator ? [`the site repository ${IT}`] : []),
      ...(creator && !this.users.some(({ name }) => name === creator) ? [`a user ${creator}`] : []),
      ...(creator ? [`${creator} creates repository ${IT}`] : []),
      ...(isLive && own.length > 0
        ? [`the site user${own.length > 1 ? 's' : ''} ${inWords(own)}`]
        : []),
      ...people.flatMap(({ name, example }) => (example ? `a user ${name}` : [])),
      ...people.flatMap(({ name, role }) =>
        role ? `${creator} gives ${name} the role ${role} in ${IT}` : [],
      ),
    ];
    return texts.map((text) => ({ text }));
  }
}
