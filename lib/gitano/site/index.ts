// A Gitano site as the model sees it.

import { isOnSite, MOVES, type ActionName, type Sort } from '../../model/action';
import { allowedBy } from '../../model/checks';
import { MASTER } from '../../model/git-names';
import { cached, unique } from '../../model/lists';
import { any, equal, FALSE, has, ifElse, named, type Formula } from '../../model/logic/formula';
import { either, type Language } from '../../model/logic/language';
import type { Names } from '../../model/logic/names';
import { open, type Chooser, type Open } from '../../model/logic/variable';
import { anyone } from '../../model/people';
import type {
  Door,
  Files,
  Person,
  Question,
  Repository,
  Scene,
  Step,
  Verdict,
} from '../../model/question';
import type { Change, Check, Opening, Route, Site, Unread } from '../../model/site';
import {
  ADMIN_GROUP,
  ADMIN_REF,
  ADMIN_REPOSITORY,
  ANONYMOUS,
  BYPASS,
  MAIN_RULES,
  newConfig,
  OWNER,
} from '../vocabulary';
import { looksAtFiles } from './any-query';
import { changesOf, loosened, withTexts } from './changes';
import { Checkout, HARMLESS, type GitanoOptions } from './checkout';
import { checksOf } from './checks';
import { laceVerdict } from './confirm';
import { namedGroups } from './named-groups';
import { KEY_TAGS } from './names';
import { openAdmin } from './open-admin';
import { isListVariable } from './open-fact';
import { openedRepository } from './opening';
import { OPERATION_OF, type CommandName } from './operations';
import { routesTo } from './routes';
import type { Ruleset } from './ruleset';
import { Sender } from './sender';
import { asLists, namedByKey, settingsIn } from './settings';
import { unreadIn } from './unread';

const AT_SITE = (Object.keys(OPERATION_OF) as CommandName[]).filter(
  // To remove a key is the same operation as to add one.
  (name) => (isOnSite(name) || name === 'restore' || name === 'purge') && name !== 'remove-key',
);

/** The same for two choosers that make the same variables. */
const scopeOf = (choose: Chooser): number => choose.flag('scope').id;

export class GitanoSite implements Site {
  readonly names: Record<Sort, Names>;
  readonly ownRulesFile = { ref: ADMIN_REF, path: MAIN_RULES };
  readonly adminRef = MASTER;
  readonly hasPlainRepositories = true;
  readonly checkout: Checkout;
  readonly people: Person[];
  readonly groups: string[];
  readonly repositories: Repository[];
  readonly adminRepository: Repository;
  readonly roles: string[];
  readonly notes: string[];
  private readonly checked = new WeakMap<Open<Step>, Check[]>();
  private readonly haveFileRules = new Map<Ruleset, boolean>();

  /** Throws InvalidRules. */
  constructor(
    readonly files: Files,
    readonly options: GitanoOptions = {},
  ) {
    this.checkout = new Checkout(files, options);
    const { people, repositories, admin, hooks } = this.checkout;
    this.people = people.userNames
      .filter((name) => name !== options.admin)
      .map((name) => people.person(name));
    this.repositories = [...repositories.values()];
    this.adminRepository = admin;
    this.names = this.checkout.names;
    const rulesets = unique([
      this.checkout.rules,
      ...this.repositories.map((one) => this.checkout.rulesIn(one)),
    ]);
    this.groups = unique([ADMIN_GROUP, ...people.groupNames, ...namedGroups(this.checkout)]).sort();
    this.roles = unique([OWNER, ...rulesets.flatMap(({ settings }) => settings)]);
    this.notes = [
      !options.repositories &&
        'A gitano-admin lists no repositories, so these are the kinds that could be made. To bring in the real ones, run: gitano-acl snapshot',
      hooks.length > 0 && `Lua hooks may refuse more, and were not run: ${hooks.join(', ')}.`,
      people.accounts.users.has(BYPASS) && `Gitano lets ${BYPASS} past every rule.`,
    ].filter((note) => note !== false);
  }

  isIn(person: Open<Person>, groups: Language): Formula {
    return this.checkout.people.isIn(person, groups);
  }

  hasRole({ person, repository }: Open<Scene>, role: string): Formula {
    const name = person.isPublic ? ANONYMOUS : person.name;
    if (role === 'creator' && repository.creator !== undefined)
      return equal(repository.creator, name);
    const key = role === 'creator' ? OWNER : role;
    const values = settingsIn(repository)[key] ?? [];
    const { user, group } = namedByKey(this.checkout.rulesIn(repository), key);
    const groups = either(
      ...values.flatMap((value) => (isListVariable(value) ? [] : named(value))),
    );
    return any(user ? has(values, named(name)) : FALSE, group ? this.isIn(person, groups) : FALSE);
  }

  isInGroup(): Formula {
    return FALSE;
  }

  traitsOf(person: Person): string {
    const { people } = this.checkout;
    if (person.isPublic) return 'public';
    const hasTags = this.repositories.some((one) => this.checkout.rulesIn(one).looksAt(/keytag$/));
    return [
      people.shutOut(person)?.decidedBy,
      person.name === BYPASS,
      hasTags && people.tagsOf(person),
    ].join();
  }

  repository(name: string, creator = this.checkout.administrator): Repository {
    return (
      this.checkout.repositories.get(name) ?? {
        name,
        isNew: true,
        creator,
        settings: asLists(newConfig(creator)),
      }
    );
  }

  opened(repository: Open<Repository>, opening: Opening): Open<Repository> {
    const { checkout } = this;
    const opened = openedRepository(checkout, repository, opening, open);
    if (!opening.isAll || repository.name === ADMIN_REPOSITORY) return opened;
    const adminRepository = checkout.memo.of(['admin'], () => openAdmin(checkout, anyone(this)));
    return adminRepository ? { ...opened, adminRepository } : opened;
  }

  couldBeMade({ person, repository: { name, creator } }: Open<Scene>): Formula {
    const { people, rules } = this.checkout;
    const login = {
      door: 'ssh',
      keyTag: rules.looksAt(/keytag$/) ? open.text('key tag of the creator', KEY_TAGS) : undefined,
    } as const;
    const mayCreate = (who: Open<Person>): Formula =>
      allowedBy(
        this.checks({
          person: who,
          repository: { name },
          login,
          request: { name: 'create-repository' },
        }),
      );
    const maker = creator ?? open.text('creator', this.names.user);
    const joined = [open.list('groups of the creator', this.names.group)];
    const isKnown = people.hasAccount(maker);
    const byAnother =
      typeof maker !== 'string'
        ? { joined }
        : isKnown === FALSE
          ? { joined, isNew: true as const }
          : {};
    return ifElse(
      person.isPublic ? FALSE : equal(maker, person.name),
      mayCreate(person),
      mayCreate({ name: maker, groups: [], ...byAnother }),
    );
  }

  actionsIn(repository: Open<Repository>): ActionName[] {
    const rules = this.checkout.rulesIn(repository);
    return [
      'read',
      ...MOVES,
      ...(cached(this.haveFileRules, rules, () => looksAtFiles(rules))
        ? (['change-file'] as const)
        : []),
      ...(repository.isNew ? (['create-repository'] as const) : []),
      'read-settings',
      'configure',
      'unset',
      ...(repository.name === ADMIN_REPOSITORY
        ? AT_SITE
        : (['rename-repository', 'remove-repository'] as const)),
    ];
  }

  routes(question: Open<Question> & { door: Door }, choose: Chooser, withChains: boolean): Route[] {
    const { person, repository, action, door } = question;
    return this.checkout.memo.of(
      ['routes', person, repository, action, door, scopeOf(choose), withChains],
      () =>
        routesTo(new Sender(this.checkout, person, door, choose, withChains), repository, action),
    );
  }

  checks(step: Open<Step>): Check[] {
    return cached(this.checked, step, () => checksOf(this.checkout, step));
  }

  confirm(steps: Step[]): Promise<Verdict[]> {
    return Promise.resolve().then(() => steps.map((step) => laceVerdict(this.checkout, step)));
  }

  changes(scene: Open<Scene>, choose: Chooser): Change[] {
    const key = ['changes', scene.person, scene.repository, scopeOf(choose)];
    return this.checkout.memo.of(key, () => changesOf(this.checkout, scene, choose));
  }

  loosened(scene: Open<Scene>, parts: string[], choose: Chooser): Open<Scene> {
    return loosened(this.checkout, scene, parts, choose);
  }

  withTexts(steps: Step[]): Step[] {
    return withTexts(this.checkout, steps);
  }

  howToDismiss(hook: string): string {
    return `add the line "${HARMLESS}" to ${hook}`;
  }

  unread(older: Site): Unread {
    return unreadIn((older as GitanoSite).checkout, this.checkout);
  }

  close(): void {}
}
