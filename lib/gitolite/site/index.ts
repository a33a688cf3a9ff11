// A Gitolite site as the model sees it: its facts are those that Gitolite compiled.

import { MOVES, type ActionName } from '../../model/action';
import { allowedBy } from '../../model/checks';
import { cached, unique } from '../../model/lists';
import {
  all,
  any,
  equal,
  FALSE,
  has,
  is,
  named,
  not,
  TRUE,
  type Formula,
} from '../../model/logic/formula';
import { just, outside, type Language } from '../../model/logic/language';
import { open, type Chooser, type List, type Open, type Text } from '../../model/logic/variable';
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
import type { Change, Check, Likeness, Opening, Route, Site, Unread } from '../../model/site';
import type { Compilation, Oracle } from '../engine/oracle';
import { Conf } from './conf';
import { confirmSteps } from './confirm';
import { couldBeLeftOver, fromEarlierConf } from './earlier-conf';
import { declaringHarmless } from './features';
import { checksOf } from './gate';
import { Gates } from './gates';
import { PROGRAM, PROGRAM_CURE } from './group-program';
import { likenessOf } from './likeness';
import { withRoles } from './members';
import { AS_PERL, NAMES, PUBLIC_READERS, ROLE_HOLDERS } from './names';
import { Routes } from './routes';
import { uncomparedIn } from './unread';

export class GitoliteSite implements Site {
  readonly conf: Conf;
  readonly people: Person[];
  readonly groups: string[];
  readonly serverGroups: string[];
  readonly openGroups?: string[];
  readonly repositories: Repository[];
  readonly adminRepository: Repository;
  readonly adminRef: string;
  readonly roles: string[];
  readonly notes: string[];
  readonly names = NAMES;
  readonly nameInRef = AS_PERL;
  readonly movesTagsByForce = true;
  private readonly groupsByLanguage: Map<Language, string>;
  private readonly likenesses = new WeakMap<Repository, Likeness | undefined>();

  /** `others` exist too, though the conf may not name them. Without an `oracle`, the formulas answer alone. */
  constructor(
    readonly files: Files,
    readonly reading: Compilation,
    readonly oracle?: Oracle,
    others: Repository[] = [],
    readonly close: () => void = () => undefined,
  ) {
    const { tables, rc } = reading;
    this.conf = new Conf(files, reading, others);
    ({
      people: this.people,
      groups: this.groups,
      adminRepository: this.adminRepository,
      adminRef: this.adminRef,
    } = this.conf);
    this.repositories = [...this.conf.repositories.values()].sort((a, b) =>
      a.name < b.name ? -1 : 1,
    );
    this.roles = rc.roles;
    this.groupsByLanguage = new Map(this.groups.map((group) => [just(group), group]));

    const { members, program } = this.conf;
    this.serverGroups = this.groups.filter(
      (group) => program && (program === 'unknown' || !members.isDefined(`@${group}`)),
    );
    if (program === 'unknown') this.openGroups = [...this.groups, ...rc.roles, 'CREATOR'];
    const programs = [...tables.paragraphs.values()].flatMap(({ rules }) =>
      rules.flatMap(({ refex }) =>
        /^VREF\/(?!NAME(_NC)?\/|MERGE-CHECK)/.test(refex) ? refex : [],
      ),
    );
    this.notes = [
      programs.length > 0 &&
        `These may refuse a push for what it holds, and were not asked: ${unique(programs).join(', ')}.`,
      this.serverGroups.length > 0 &&
        `Only the server's ${PROGRAM} knows who is in ${this.serverGroups.map((group) => `@${group}`).join(', ')}.`,
      program === 'unknown' && `${PROGRAM_CURE}.`,
    ].filter((note) => note !== false);
  }

  isIn(person: Open<Person>, groups: Language): Formula {
    if (person.isPublic) return FALSE;
    const isMember = (group: string): Formula => this.conf.members.isIn(person, `@${group}`);
    const only = this.groupsByLanguage.get(groups);
    return only
      ? isMember(only)
      : any(...this.groups.map((group) => all(is(group, groups), isMember(group))));
  }

  hasRole({ person, repository }: Open<Scene>, role: string): Formula {
    if (role === 'creator')
      return person.isPublic ? FALSE : equal(repository.creator ?? '', person.name);
    const publicNames = [
      ...PUBLIC_READERS,
      ...(this.reading.rc.httpUser ? [this.reading.rc.httpUser] : []),
    ];
    const people = person.isPublic ? publicNames.map((name) => ({ name, groups: [] })) : [person];
    return any(...people.map((one) => this.conf.members.holds({ person: one, repository }, role)));
  }

  isInGroup(repository: Open<Repository>, group: string): Formula {
    return this.conf.bearings.of(repository).groups.get(`@${group}`) ?? FALSE;
  }

  traitsOf(person: Person): string {
    const others = person.keys?.flatMap(({ logsInAs }) => logsInAs ?? []) ?? [];
    return [
      this.conf.shutOut(person)?.decidedBy,
      this.serverGroups.length > 0 && person.isNew,
      ...others,
    ].join();
  }

  likenessOf(repository: Repository): Likeness | undefined {
    return cached(this.likenesses, repository, () =>
      likenessOf(this.conf, repository, (person) => this.traitsOf(person)),
    );
  }

  /** A new one is made by the person whose name it bears, where a pattern has CREATOR there. */
  repository(name: string, creator?: string): Repository {
    const known = this.conf.repositories.get(name);
    if (known) return known;
    const count = (maker?: string): number =>
      this.conf.bearings.of({ name, creator: maker }).rules.length;
    const words = name.split(/[^\w.@+-]/).flatMap((part) => [part, ...part.split(/\W/)]);
    return this.conf.withGroups({
      name,
      isNew: true,
      creator: creator ?? words.find((word) => word && count(word) > count()),
    });
  }

  opened(repository: Open<Repository>, { isAll, named }: Opening): Open<Repository> {
    const roles = this.rolesToGive(repository).filter(
      (role) => isAll || (repository.isNew && named.includes(role)),
    );
    return roles.length > 0 ? withRoles(repository, roles, open) : repository;
  }

  private rolesToGive(repository: Open<Repository>): string[] {
    if (!this.conf.members.hasOwner(repository) || !this.conf.hasFeature('perms')) return [];
    const { rules } = this.conf.bearings.of(repository);
    return this.roles.filter(
      (role) => role === this.reading.rc.ownerRole || rules.some(({ who }) => who === `@${role}`),
    );
  }

  fromEarlierRules(existing: Repository[], fresh: Open<Repository>): Open<Repository>[] {
    return this.reading.kept?.snapshot ? [] : fromEarlierConf(this.conf, existing, fresh);
  }

  aliases(anyName: Text): Open<Repository>[] {
    const { aliases = [], prefixMaps = [] } = this.reading.rc;
    const listed = unique(aliases.map(({ name }) => name));
    return [
      ...listed.filter((name) => !this.conf.repositories.has(name)),
      ...(prefixMaps.length > 0 ? [anyName] : []),
    ].map((name) => ({ name, isAlias: true }));
  }

  couldBeMade({ person, repository }: Open<Scene>): Formula {
    if (repository.isLeftOver) return couldBeLeftOver(this.conf, repository);
    const { name, creator = '' } = repository;
    const by = (maker: Open<Person>): Formula => {
      const request = { name: 'create-repository' } as const;
      return allowedBy(
        this.checks({
          person: maker,
          repository: { name, isNew: true },
          login: { door: 'ssh' },
          request,
        }),
      );
    };
    const isTheirs = person.isPublic ? FALSE : equal(creator, person.name);
    const other = {
      name: creator,
      groups: [],
      joined: [open.list("the creator's groups", NAMES.group)],
    };
    return any(
      all(not(isTheirs), by(other)),
      isTheirs === FALSE ? FALSE : all(isTheirs, by(person)),
    );
  }

  actionsIn(repository: Open<Repository>): ActionName[] {
    const bearing = this.conf.bearings.of(repository);
    const hasRule = (vref: RegExp): boolean => bearing.rules.some(({ refex }) => vref.test(refex));
    const hasMerges = bearing.hasOption('MERGE_CHECK') !== FALSE || hasRule(/^VREF\/MERGE-CHECK/);
    return [
      'read',
      ...MOVES,
      ...(hasMerges ? (['merge'] as const) : []),
      ...(hasRule(/^VREF\/NAME(_NC)?\//) ? (['edit-file'] as const) : []),
      ...(repository.isNew ? (['create-repository'] as const) : []),
    ];
  }

  routes(question: Open<Question> & { door: Door }, choose: Chooser): Route[] {
    return new Routes(this.conf, question, choose).all();
  }

  checks(step: Open<Step>): Check[] {
    return checksOf(new Gates(this.conf, step).all());
  }

  confirm(steps: Step[]): Promise<Verdict[]> {
    return confirmSteps(this.conf, steps, this.oracle);
  }

  /** Whoever may give roles can take one, or be rid of one that a rule denies. */
  changes({ person, repository }: Open<Scene>, choose: Chooser): Change[] {
    if (!this.conf.members.hasOwner(repository) || !this.conf.hasFeature('perms')) return [];
    const { rules } = this.conf.bearings.of(repository);
    return this.roles.flatMap((role) => {
      const holders = repository.roles?.[role] ?? [];
      const change = (
        name: 'give-role' | 'take-role',
        member: Text,
        after: List,
        when: Formula,
      ): Change => ({
        name: `${name} ${role}`,
        part: role,
        questions: [{ person, repository, action: { name, role, member } }],
        when,
        after: {
          person,
          repository: { ...repository, roles: { ...repository.roles, [role]: after } },
        },
      });
      const own = rules.filter(({ who }) => who === `@${role}`);
      const holder = choose.text('holder', ROLE_HOLDERS);
      const isOnly = all(has(holders, named(holder)), not(has(holders, outside(named(holder)))));
      return [
        ...(own.length > 0
          ? [change('give-role', person.name, [...holders, person.name], TRUE)]
          : []),
        ...(own.some(({ perm }) => perm === '-') ? [change('take-role', holder, [], isOnly)] : []),
      ];
    });
  }

  loosened(scene: Open<Scene>, parts: string[], choose: Chooser): Open<Scene> {
    return { ...scene, repository: withRoles(scene.repository, parts, choose) };
  }

  howToDismiss(doubt: string): string | undefined {
    if (this.conf.unknownTriggers.includes(doubt)) return declaringHarmless(doubt);
    const [name] = /^VREF\/[^/]+|pre-receive/.exec(doubt) ?? [];
    return name && declaringHarmless(name);
  }

  unread(older: Site): Unread {
    return { uncompared: uncomparedIn((older as GitoliteSite).conf, this.conf) };
  }
}
