// The requests by which each effect can come about on Gitolite.

import {
  hasRef,
  PLAIN_FILE,
  type Action,
  type ActionName,
  type Contents,
  type Move,
  type Request,
} from '../../model/action';
import { allowedBy } from '../../model/checks';
import { BRANCHES, GRAFTS, MASTER, PATHS, TAGS } from '../../model/git-names';
import { uniqueBy } from '../../model/lists';
import { all, equal, FALSE, is, not, TRUE } from '../../model/logic/formula';
import { either } from '../../model/logic/language';
import { called } from '../../model/logic/names';
import type { Chooser, List, Open, Text, TextVariable } from '../../model/logic/variable';
import {
  PUBLIC_DOORS,
  THE_PUBLIC,
  type Door,
  type Login,
  type Person,
  type Question,
  type Repository,
  type Scene,
  type Step,
} from '../../model/question';
import { needing } from '../../model/routes';
import type { Route } from '../../model/site';
import { ADMIN } from '../engine/home';
import { filesFor } from './admin-files';
import { underAliases } from './aliases';
import type { Conf } from './conf';
import type { Feature } from './features';
import { someone } from './members';
import { NAMES } from './names';
import { PARTIAL_COPY, pastRules, untriable } from './past-rules';

type Sent = Open<Request>;

const BY_HTTP = 'HTTP_ANON_USER, which lets the public run commands over HTTP';

/** These are done by reading gitolite-admin. */
const LISTINGS: ActionName[] = ['list-users', 'list-groups', 'show-group'];

const isByGit = ({ name }: { name: ActionName }): boolean =>
  ['read', 'start-push'].includes(name) || hasRef(name);

export class Routes {
  private readonly scene: Open<Scene>;

  constructor(
    private readonly conf: Conf,
    private readonly question: Open<Question> & { door: Door },
    private readonly choose: Chooser,
  ) {
    this.scene = { person: question.person, repository: question.repository };
  }

  all(): Route[] {
    const { person, action, door } = this.question;
    if (LISTINGS.includes(action.name)) {
      const reading = { repository: this.conf.adminRepository, action: { name: 'read' } } as const;
      return new Routes(this.conf, { ...this.question, ...reading }, this.choose).all();
    }
    if (person.isPublic && door === 'cgit' && action.name !== 'read') return [];
    const isByShell = !person.isPublic || (door === 'http' && this.conf.reading.rc.httpUser);
    if (!isByGit(action) || !isByShell || !this.conf.hasFeature('Alias'))
      return this.question.repository.isAlias ? [] : this.unaliased();
    return underAliases(this.conf, this.question, this.choose, (repository) =>
      new Routes(this.conf, { ...this.question, repository }, this.choose).unaliased(),
    );
  }

  private unaliased(): Route[] {
    const { person, action } = this.question;
    const routes = !person.isPublic || isByGit(action) ? this.byRules(action) : [];
    // What the server has no command for can still be done past the rules.
    const mayGoPast = !person.isPublic && action.name !== 'log-in';
    const [plain] = routes.length === 0 && mayGoPast ? this.byGit(action as Sent) : routes;
    return [
      ...routes,
      ...(person.isPublic ? this.byHttpCommands() : this.byCopies()),
      ...(plain ? pastRules(this.conf, this.question, plain, this.choose) : []),
    ];
  }

  /** Gitolite's HTTP mode takes commands too, and the public sends them as HTTP_ANON_USER. */
  private byHttpCommands(): Route[] {
    const { conf, question } = this;
    const { httpUser: name } = conf.reading.rc;
    if (!name || question.door !== 'http') return [];
    const listed = conf.members.groupsOf({ name, groups: [] }).map((group) => group.slice(1));
    const joined = [...listed, ...(question.person.joined ?? [])];
    const person = { name, groups: [], joined, isNew: true as const };
    const routes = new Routes(conf, { ...question, person, door: 'ssh' }, this.choose).byRules(
      question.action,
    );
    const isCommand = ({ request }: Open<Step>): boolean =>
      request.name === 'point-ref' || !isByGit(request);
    return routes.flatMap((route) => {
      const command = route.steps.find(isCommand);
      return command ? untriable(conf, this.step(command.request), BY_HTTP, route) : [];
    });
  }

  private byRules(action: Open<Action>): Route[] {
    switch (action.name) {
      case 'read':
        return [...this.byGit({ name: 'read' }), ...this.bySudoFork()];
      case 'start-push':
        return this.byGit({ name: 'start-push' });
      case 'create':
      case 'fast-forward':
      case 'force-push':
      case 'delete':
        return this.moving(action.name, this.ref(action.ref));
      case 'merge': {
        const ref = this.ref(action.ref);
        return [
          ...this.pushing('fast-forward', ref, { isMerge: true }),
          ...neverProvingCan([
            ...this.pushing('force-push', ref, { isMerge: true }),
            ...this.pointing(ref),
            ...this.byDeleting(ref),
          ]),
        ];
      }
      case 'rewrite': {
        const ref = this.ref(action.ref);
        const routes = [...this.moving('force-push', ref), ...this.moving('delete', ref)];
        return needing(is(ref, either(BRANCHES, TAGS)), routes);
      }
      case 'change-file':
      case 'edit-file':
        return this.changing(
          action.path ?? this.path('file'),
          this.ref(action.ref),
          action.name === 'change-file',
        );
      case 'act-as': {
        const user = action.user ?? someone(this.choose).name;
        const login = { door: 'ssh', as: { name: user, groups: [] } } as const;
        const step = this.step({ name: 'act-as', user }, undefined, login);
        return this.conf.hasFeature('sudo') ? [{ steps: [step] }] : [];
      }
      case 'point-ref':
        return this.pointing(this.ref(action.ref));
      case 'create-repository':
        return this.byCommand({ name: action.name }, 'create');
      case 'remove-repository':
        return this.removing();
      case 'fork':
        return this.byCommand(
          { name: 'fork', to: action.to ?? this.choose.text('fork', NAMES.repository) },
          'fork',
        );
      case 'give-role':
      case 'take-role': {
        const [first = 'READERS', ...others] = this.conf.reading.rc.roles;
        const role = action.role ?? this.choose.text('role', called(NAMES.role, first, ...others));
        return this.byCommand(
          { name: action.name, role, member: action.member ?? this.question.person.name },
          'perms',
        );
      }
      default:
        return this.administering(action);
    }
  }

  private moving(move: Move, ref: Text): Route[] {
    const pushes = this.pushing(move, ref);
    if (this.question.person.isPublic) return pushes;
    const byCommands = [...this.pointing(ref), ...(move === 'create' ? this.byFork() : [])];
    if (move === 'create' || move === 'fast-forward') return [...pushes, ...byCommands];
    const removals = this.removing().map((route) => ({
      ...route,
      restsOnOpen: true,
      provesCan: FALSE,
    }));
    if (move === 'delete') return [...pushes, ...byCommands, ...removals];
    return [
      ...pushes,
      ...byCommands,
      ...this.byDeleting(ref),
      ...this.byGraft(ref),
      ...this.byRemaking(removals, ref),
    ];
  }

  /** Every file of a push must pass, so a push of one file shows all that one of several could. */
  private pushing(name: Move, ref: Text, more: Open<Contents> = {}): Route[] {
    const holding = (paths: List): Sent => ({
      name,
      ref,
      contents: { ...more, [name === 'delete' ? 'kept' : 'added']: paths },
    });
    if (!this.hasFileRules) return this.byGit(holding([PLAIN_FILE]));
    const hollow = neverProvingCan(this.byGit(holding([])));
    return [...this.byGit(holding([this.path(`file to ${name}`)])), ...hollow];
  }

  private get hasFileRules(): boolean {
    return this.conf.bearings
      .of(this.question.repository)
      .rules.some(({ refex }) => refex.startsWith('VREF/NAME'));
  }

  private changing(path: Text, ref: Text, mayRename: boolean): Route[] {
    const moved = this.choose.text('new name', called(PATHS, 'moved.txt'));
    const renaming = this.byGit({
      name: 'fast-forward',
      ref,
      contents: { renamedFrom: [path], renamedTo: [moved] },
    });
    return [
      ...(['fast-forward', 'create'] as const).flatMap((name) =>
        this.byGit({ name, ref, contents: { added: [path] } }),
      ),
      ...(mayRename && this.hasFileRules
        ? neverProvingCan(needing(not(equal(path, moved)), renaming))
        : []),
      ...neverProvingCan([...this.pointing(ref), ...this.byFork()]),
    ];
  }

  /** The update hook follows refs/replace/, and so takes a commit with a false parent for a fast-forward. */
  private byGraft(ref: Text): Route[] {
    const graft = this.choose.text('graft', GRAFTS);
    return needing(
      not(is(ref, TAGS)),
      inTurn(
        this.byGit({ name: 'create', ref: graft, contents: { isGraft: true } }),
        this.byGit({ name: 'force-push', ref, contents: { isGrafted: true } }),
      ),
    );
  }

  private byDeleting(ref: Text): Route[] {
    return inTurn(this.pushing('delete', ref), this.pushing('create', ref));
  }

  private byRemaking(removals: Route[], ref: Text): Route[] {
    if (removals.length === 0 || !this.question.repository.creator) return [];
    const { person, repository } = this.question;
    const choose = this.choose.within('anew');
    const creator = this.conf.hasFeature('sudo') ? someone(choose).name : person.name;
    const anew = { name: repository.name, creator, isNew: true as const };
    const again = new Routes(this.conf, { ...this.question, repository: anew }, choose);
    const making = again.asMaker((login) => [
      { steps: [again.step({ name: 'create-repository' }, anew, login)] },
    ]);
    return inTurn(removals, [...inTurn(making, again.pushing('create', ref)), ...again.byFork()]);
  }

  private pointing(ref: Text): Route[] {
    if (!this.conf.hasFeature('symbolic-ref') || this.question.person.isPublic) return [];
    const at = this.choose.text(
      'pointed at',
      called(NAMES.ref, 'refs/heads/other', 'refs/heads/another'),
    );
    return needing(not(equal(ref, at)), this.byCommand({ name: 'point-ref', ref, at }));
  }

  private removing(): Route[] {
    return this.byCommand({ name: 'remove-repository' }, 'D');
  }

  /** A fork has every branch and tag of its source, which no hook sees. */
  private byFork(): Route[] {
    const { person, repository, action } = this.question;
    if (!this.conf.hasFeature('fork') || !repository.isNew || person.isPublic) return [];
    const ref = 'ref' in action ? action.ref : undefined;
    const request = { name: 'fork', to: repository.name } as const;
    const name = this.choose.text('source', called(NAMES.repository, 'source'));
    const routes = this.asMaker((login, maker) => {
      const own = { name, creator: maker.name, isNew: true as const };
      const making = this.step({ name: 'create-repository' }, own, login);
      return [
        ...this.sources(maker).map((source) => ({ steps: [this.step(request, source, login)] })),
        {
          steps: [making, this.step(request, own, login)],
          when: all(not(equal(name, repository.name)), not(is(name, this.conf.taken))),
        },
      ];
    });
    return needing(ref ? is(ref, either(BRANCHES, TAGS)) : TRUE, routes).map((route) => ({
      ...route,
      restsOnOpen: true,
      provesCan: FALSE,
    }));
  }

  /** The routes by each login that would make the repository's creator the one that it is. */
  private asMaker(routesBy: (login: Open<Login>, maker: Open<Person>) => Route[]): Route[] {
    const { person, repository } = this.question;
    return this.logins().flatMap((login) => {
      const maker = login.as ?? person;
      return needing(equal(repository.creator ?? '', maker.name), routesBy(login, maker));
    });
  }

  /** One repository for each condition on which the person can read some. */
  private sources(person: Open<Person>): Repository[] {
    const readable = [...this.conf.repositories.values()].map((repository) => ({
      repository,
      when: allowedBy([this.conf.rules.check({ scene: { person, repository }, perm: 'R' })]),
    }));
    return uniqueBy(readable, ({ when }) => when).flatMap(({ repository, when }) =>
      when === FALSE ? [] : repository,
    );
  }

  /** `sudo` runs no git command. But a reader's fork may be open to more people, or be given a role. */
  private bySudoFork(): Route[] {
    const { conf, choose } = this;
    const { person, repository } = this.question;
    if (person.isPublic || !conf.hasFeature('sudo') || !conf.hasFeature('fork')) return [];
    const login = { door: 'ssh', as: someone(this.choose) } as const;
    const fork = {
      name: choose.text('fork', NAMES.repository),
      creator: login.as.name,
      isNew: true as const,
    };
    const forking = this.step({ name: 'fork', to: fork.name }, repository, login);
    const reading = this.step({ name: 'read' }, fork);
    return [
      [reading],
      ...(conf.hasFeature('perms') ? conf.reading.rc.roles : []).map((role) => [
        this.step({ name: 'give-role', role, member: person.name }, fork, login),
        this.step({ name: 'read' }, { ...fork, roles: { [role]: [person.name] } }),
      ]),
      ...PUBLIC_DOORS.map((door) => [{ ...reading, person: THE_PUBLIC, login: { door } }]),
    ].map((rest) => ({ steps: [forking, ...rest] }));
  }

  /** What is read in a partial copy, or pushed to it, is the main repository's. */
  private byCopies(): Route[] {
    const { conf, question } = this;
    if (!conf.hasFeature('partial-copy') || !isByGit(question.action)) return [];
    return [...conf.repositories.values()]
      .flatMap((repository) =>
        conf.bearings
          .of(repository)
          .inForce(PARTIAL_COPY)
          .flatMap(({ value }) =>
            needing(
              equal(question.repository.name, value),
              new Routes(conf, { ...question, repository }, this.choose).byRules(question.action),
            ),
          ),
      )
      .map((route) => ({ ...route, restsOnOpen: true, provesCan: FALSE }));
  }

  /** Users, keys and groups are files of gitolite-admin. */
  private administering(action: Open<Action>): Route[] {
    const files = filesFor(this.conf, action, this.choose);
    if (!files) return [];
    const inAdmin = new Routes(
      this.conf,
      { ...this.question, repository: this.conf.adminRepository },
      this.choose,
    );
    const chosen = this.choose.text('admin file', called(PATHS, files.usual));
    const editsOf = (ref: string): Route[] => [
      ...needing(
        files.holds(chosen),
        inAdmin.byGit({ name: 'fast-forward', ref, contents: { added: [chosen] } }),
      ),
      ...neverProvingCan(inAdmin.pointing(ref)),
    ];
    const { adminRef, patchLevel } = this.conf;
    // Before 3.6.14, Gitolite's own hook applies a push to master, whichever branch HEAD names.
    const takesMaster = adminRef !== MASTER && patchLevel < 14;
    return [...editsOf(adminRef), ...(takesMaster ? neverProvingCan(editsOf(MASTER)) : [])];
  }

  private byGit(request: Sent): Route[] {
    return [{ steps: [this.step(request)] }];
  }

  /** None, unless the feature that it needs is enabled. */
  private byCommand(request: Sent, feature?: Feature): Route[] {
    if (feature && !this.conf.hasFeature(feature) && this.question.person.name !== ADMIN) return [];
    const { repository } = this.question;
    return this.logins().map((login) => ({ steps: [this.step(request, repository, login)] }));
  }

  /** Those by which a command can be sent. */
  private logins(): Open<Login>[] {
    const own = { door: this.question.door };
    return this.conf.hasFeature('sudo') ? [own, { door: 'ssh', as: someone(this.choose) }] : [own];
  }

  private step(
    request: Sent,
    repository = this.question.repository,
    login: Open<Login> = { door: this.question.door },
  ): Open<Step> {
    return { person: this.question.person, repository, login, request };
  }

  private ref(given?: Text): Text {
    return given ?? this.choose.text('ref', NAMES.ref);
  }

  private path(name: string): TextVariable {
    return this.choose.text(name, PATHS);
  }
}

const neverProvingCan = (routes: Route[]): Route[] =>
  routes.map((route) => ({ ...route, provesCan: FALSE }));

/** Each of the first routes, followed by each of the second. */
const inTurn = (firsts: Route[], seconds: Route[]): Route[] =>
  firsts.flatMap((first) =>
    seconds.map((second) => ({
      steps: [...first.steps, ...second.steps],
      when: all(first.when ?? TRUE, second.when ?? TRUE),
    })),
  );
