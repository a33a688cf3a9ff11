// A site's users: their groups, their keys, and who they are to the rules.

import { keysByUser, lockedOutVerdict } from '../../model/keys';
import { cached, groupBy } from '../../model/lists';
import {
  all,
  any,
  differ,
  equal,
  FALSE,
  has,
  is,
  named,
  not,
  TRUE,
  truth,
  type Formula,
} from '../../model/logic/formula';
import { both, just, oneOf, outside, type Language } from '../../model/logic/language';
import type { List, Open, Text } from '../../model/logic/variable';
import { Memo } from '../../model/memo';
import { NO_ACCOUNT, type Files, type Key, type Person, type Verdict } from '../../model/question';
import { readKeys } from '../keys';
import { Accounts, type Group } from '../sandbox/accounts';
import { isKnownList, isListVariable, listFact, type OpenFact } from './open-fact';

/** The tag under which the suite adds a key. It is supposed for a user who has none. */
const USUAL_TAG = 'gitano-acl';

type Member = Pick<Open<Person>, 'name' | 'joined' | 'left' | 'isNew' | 'isPublic'>;

export class People {
  readonly accounts: Accounts;
  readonly userNames: string[];
  readonly groupNames: string[];
  private readonly keys: Map<string, Key[]>;
  private readonly facts = new Memo();
  /** For each group, the names that it lists and that have no account. A new user may take one. */
  private readonly vacant = new Map<Group, string[]>();
  private nesting?: [holder: string, held: string[]][];

  /** Throws LaceError. */
  constructor(files: Files) {
    this.accounts = new Accounts(files);
    this.userNames = [...this.accounts.users.keys()].sort();
    this.groupNames = [...this.accounts.groups.keys()].sort();
    this.keys = keysByUser(readKeys(files));
  }

  person(name: string): Person {
    return { name, groups: this.accounts.groupsOf(name), keys: this.keys.get(name) ?? [] };
  }

  hasAccount(name: Text): Formula {
    return typeof name === 'string'
      ? truth(this.accounts.users.has(name))
      : is(name, oneOf(this.userNames));
  }

  hasPassword({ name }: Member): Formula {
    const users = [...this.accounts.users.values()].filter(({ settings }) =>
      [...settings.keys()].some((key) => /passw|hash/.test(key)),
    );
    return is(name, oneOf(users.map((user) => user.name)));
  }

  /** The tags of the keys that let them in. */
  tagsOf({ name, isNew }: Member): string[] {
    const keys = typeof name === 'string' && !isNew ? this.keys.get(name) : undefined;
    return keys?.flatMap(({ tag, problem }) => (tag && !problem ? tag : [])) ?? [];
  }

  usualTagOf(person: Member): string {
    return this.tagsOf(person)[0] ?? USUAL_TAG;
  }

  /** The verdict on someone who cannot log in. */
  shutOut({ name, isNew }: Pick<Person, 'name' | 'isNew'>): Verdict | undefined {
    if (isNew) return undefined;
    return this.accounts.users.has(name) ? lockedOutVerdict(this.keys.get(name)) : NO_ACCOUNT;
  }

  /** The groups that name them. A new user who takes the name of an account does not take its groups. */
  listingOf({ name, isNew }: Member): string[] {
    if (typeof name !== 'string' || (isNew && this.accounts.users.has(name))) return [];
    return this.accounts.listingOf(name);
  }

  /** The list is of just the groups that name this user. */
  isListing(list: List, name: Text): Formula {
    return all(
      not(has(list, outside(oneOf(this.groupNames)))),
      ...[...this.accounts.groups.values()].map((group) =>
        not(differ(has(list, just(group.name)), is(name, oneOf(group.members)))),
      ),
    );
  }

  groupsOf(person: Person): string[] {
    const { joined = [], left, isPublic } = person;
    return isPublic ? [] : this.accounts.around([...this.listingOf(person), ...joined], left);
  }

  /** What the key `group` holds for them. */
  groupFact(person: Member): OpenFact {
    return this.facts.of([person], () => {
      const { name, joined = [], left = [] } = person;
      if (person.isPublic || isKnownList([name, ...joined, ...left]))
        return listFact(this.groupsOf(person as Person));
      // Most requests are decided before any rule asks.
      let has: OpenFact['has'] | undefined;
      const formulas = new Map<Language, Formula>();
      return {
        has: (language) =>
          cached(formulas, language, () => (has ??= this.openGroups(person))(language)),
      };
    });
  }

  isIn(person: Member, groups: Language): Formula {
    return this.groupFact(person).has(groups);
  }

  /** One group holds the other, directly or not. */
  holds(outer: Text, inner: Text): Formula {
    this.nesting ??= groupBy(
      this.groupNames.flatMap((one) =>
        this.accounts.around([one]).flatMap((holder) => (holder === one ? [] : { holder, one })),
      ),
      ({ holder }) => holder,
    ).map((same) => [same[0].holder, same.map(({ one }) => one)]);
    return any(
      ...this.nesting.map(([holder, held]) => all(equal(outer, holder), is(inner, oneOf(held)))),
    );
  }

  private openGroups(person: Member): OpenFact['has'] {
    const { name, isNew, joined = [], left = [] } = person;
    const { groups, users } = this.accounts;
    // The search cannot take one list from another, so a list of groups that were left spares those joined.
    const notLeft = left.flatMap((group) => (isListVariable(group) ? [] : outside(named(group))));
    const isToCome = isNew || typeof name === 'string' ? TRUE : not(this.hasAccount(name));
    const hasJoined = (language: Language): Formula =>
      any(
        ...joined.map((item) =>
          all(isListVariable(item) ? isToCome : TRUE, has([item], both(language, ...notLeft))),
        ),
      );
    const listing = this.listingOf(person);
    const isListed = (group: Group): Formula => {
      if (typeof name === 'string') return truth(listing.includes(group.name));
      const vacant = (): string[] => group.members.filter((member) => !users.has(member));
      return is(name, oneOf(isNew ? cached(this.vacant, group, vacant) : group.members));
    };
    const known = new Map<string, Formula>();
    /** They are in it as the site has it: by name, or by a group inside it. */
    const isHeld = (group: string): Formula =>
      cached(known, group, () => {
        const one = groups.get(group);
        if (!one) return FALSE;
        const ways = [isListed(one), hasJoined(oneOf(one.subgroups)), ...one.subgroups.map(isHeld)];
        return all(any(...ways), not(has(left, just(group))));
      });
    const held = this.groupNames.filter((group) => isHeld(group) !== FALSE);
    return (language) =>
      any(hasJoined(language), ...held.map((group) => all(is(group, language), isHeld(group))));
  }
}
