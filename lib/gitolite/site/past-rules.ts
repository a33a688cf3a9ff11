// Features that let someone do a thing whatever the rules say. A sandbox runs none of them.

import { basename } from 'node:path';
import { allowedBy } from '../../model/checks';
import { BRANCHES } from '../../model/git-names';
import { all, any, equal, FALSE, is, TRUE, truth, type Formula } from '../../model/logic/formula';
import { both, either, just, oneOf, orNone, type Language } from '../../model/logic/language';
import { escaped, regex } from '../../model/logic/regex';
import type { Chooser, Open } from '../../model/logic/variable';
import { shortest } from '../../model/logic/walk';
import type { Question, Step } from '../../model/question';
import type { Route } from '../../model/site';
import type { Access } from './access';
import type { Bearing } from './bearing';
import type { Conf } from './conf';
import { declaringHarmless, GRANTING, type Feature } from './features';
import { checksOf } from './gate';
import { Gates } from './gates';
import { someone, withRoles } from './members';
import { fromPerl, NAMES, OTHER_SERVERS } from './names';

/** git's settings that could open a door, or take a guard away. `core` and `include` can name a program. */
const OPENING_KEYS = regex(
  '(?i)^(core|include(if)?|gitolite|daemon|http|uploadpack|transfer|gitweb)\\.',
);
const UNGUARDING_KEYS = regex(
  '(?i)^(core|include(if)?|gitolite|daemon|http|receive|transfer|diff)\\.',
);
const POWERFUL_OPTIONS = regex(
  '(?i)^(deny-rules|daemon|gitweb|user-configs|user-options|hook\\..*|mirror\\..*|upstream\\..*)$',
);

export const PARTIAL_COPY = /^gitolite\.partialCopyOf$/i;

const byInclude = (key: string): string =>
  `config ${key}, whose file is not read, and could take the update hook out. If it sets nothing that bears on access, ${declaringHarmless(key)}`;

/** When a feature has the effect. */
type Grant = Pick<Route, 'when' | 'restsOnOpen'>;

/** Each route stands for the first request of the plain one. */
export function pastRules(
  conf: Conf,
  question: Open<Question>,
  plain: Route,
  choose: Chooser,
): Route[] {
  const [step] = plain.steps as [Open<Step>];
  const { isPublic } = question.person;
  const routeBy = (feature: string, { when = TRUE, restsOnOpen }: Grant): Route[] =>
    when === FALSE
      ? []
      : [
          {
            steps: [{ ...step, login: { door: step.login.door, past: feature } }],
            when: all(when, plain.when ?? TRUE),
            provesCan: FALSE,
            restsOnOpen,
          },
        ];
  const grants = new Grants(conf, question, step, choose);
  const shipped = Object.entries(grants.byFeature).flatMap(([name, grantsOf]) =>
    conf.hasFeature(name) && !isPublic
      ? grantsOf().flatMap((one) => routeBy(`${name}, which ${GRANTING[name as Feature]}`, one))
      : [],
  );
  const unknown = conf.unknownFeatures.flatMap((name) =>
    routeBy(
      `${name}, which is not understood. If it grants nothing, ${declaringHarmless(name)}`,
      // The public cannot run a command, but someone may have used it to open a door.
      isPublic && !conf.unknownTriggers.includes(name)
        ? { when: truth(question.action.name === 'read'), restsOnOpen: true }
        : {},
    ),
  );
  const included = grants
    .byIncludedFiles()
    .flatMap(({ key, when }) => routeBy(byInclude(key), { when }));
  return [...shipped, ...unknown, ...included];
}

/** A route that the rules judge, and that a sandbox cannot send. `step` stands for all of its own. */
export function untriable(conf: Conf, step: Open<Step>, past: string, route: Route): Route {
  const { steps, when = TRUE, restsOnOpen } = route;
  const checks = steps.flatMap((one) => checksOf(new Gates(conf, one).all()));
  return {
    steps: [{ ...step, login: { door: step.login.door, past } }],
    when: all(when, allowedBy(checks)),
    provesCan: FALSE,
    restsOnOpen: steps.length > 1 || restsOnOpen,
  };
}

class Grants {
  readonly byFeature: Partial<Record<Feature, () => Grant[]>> = {
    Shell: () => [{ when: this.hasShell() }],
    Mirroring: () => [{ when: this.isMirror() }],
    newbranch: () => [{ when: this.makesBranch() }],
    sskm: () => [{ when: this.isOfOwnKey() }],
    sudo: () => this.bySudo(),
    upstream: () => this.fetches(),
    // routes.ts has the copies that exist, and those can be tried.
    'partial-copy': () =>
      this.isRead || 'ref' in this.step.request
        ? this.byCopies(
            this.isRead ? 'R' : 'W',
            PARTIAL_COPY,
            (value) => equal(this.question.repository.name, value),
            ['config', 'gitolite.partialCopyOf'],
            true,
          )
        : [],
    'create-with-reference': () =>
      this.isRead
        ? this.byCopies(
            'R',
            /^gitolite-options\.reference\.repo/,
            (value) => is(this.question.repository.name, oneOf(value.split(/\s+/))),
            ['option', 'reference.repo'],
          )
        : [],
    config: () =>
      this.byOwner(
        this.lets('user-configs', this.isRead ? OPENING_KEYS : UNGUARDING_KEYS),
        all(this.bearing.hasOption('writer-is-owner'), this.may('W')),
      ),
    option: () => this.byOwner(this.lets('user-options', POWERFUL_OPTIONS), FALSE),
  };

  constructor(
    private readonly conf: Conf,
    private readonly question: Open<Question>,
    private readonly step: Open<Step>,
    private readonly choose: Chooser,
  ) {}

  /** Such a file could also let the public push. */
  byIncludedFiles(): { key: string; when: Formula }[] {
    const { request, person } = this.step;
    const isPush = 'contents' in request || (person.isPublic && request.name === 'start-push');
    const includes = isPush ? this.conf.includesIn(this.bearing) : [];
    return includes.map(({ key, when }) => ({
      key,
      when: all(when, person.isPublic ? TRUE : this.may('W')),
    }));
  }

  /** These commands can be run as anyone. A key that sskm adds then logs in as them. */
  private bySudo(): Grant[] {
    const { conf, question, step, choose } = this;
    const theirs = new Grants(conf, { ...question, person: someone(choose) }, step, choose)
      .byFeature;
    const maySudo = this.may('W', undefined, conf.adminRepository);
    return (['newbranch', 'config', 'option', 'sskm'] as const)
      .filter((name) => conf.hasFeature(name))
      .flatMap((name): Grant[] => [
        ...(theirs[name]?.() ?? []),
        ...(name === 'sskm' ? [{ restsOnOpen: true }] : []),
      ])
      .map((grant) => ({ ...grant, when: all(maySudo, grant.when ?? TRUE) }));
  }

  private hasShell(): Formula {
    const { shellUsers = [] } = this.conf.reading.rc;
    return shellUsers.includes('*') ? TRUE : is(this.question.person.name, oneOf(shellUsers));
  }

  private isMirror(): Formula {
    return all(
      is(this.question.person.name, OTHER_SERVERS),
      this.isRead ? TRUE : this.bearing.has(/^gitolite-options\.mirror\.master$/),
    );
  }

  private makesBranch(): Formula {
    const { request } = this.step;
    if (request.name !== 'create') return FALSE;
    return all(is(request.ref, BRANCHES), this.may('W', { ref: request.ref }));
  }

  private isOfOwnKey(): Formula {
    const { action, person } = this.question;
    if (action.name !== 'add-key' && action.name !== 'remove-key') return FALSE;
    return equal(action.user ?? person.name, person.name);
  }

  /** A read moves the refs of a copy. A copy of a repository on the same server shows all that it holds. */
  private fetches(): Grant[] {
    const url = /^gitolite-options\.upstream\.url$/;
    if (!this.isRead)
      return 'ref' in this.step.request
        ? [{ when: all(this.bearing.has(url), this.may('R')) }]
        : [];
    const { name } = this.question.repository;
    const isThis = (value: string): Formula =>
      value.includes(':') ? FALSE : is(name, regex(`(^|/)${escaped(basename(value, '.git'))}$`));
    return this.byCopies('R', url, isThis, ['option', 'upstream.url']);
  }

  /**
   * The person has this permission in a copy, which may be yet to come. Either its `key` names this
   * repository, or its owner can make it do so by a command.
   */
  private byCopies(
    perm: string,
    key: RegExp,
    isThis: (value: string) => Formula,
    [command, word]: [command: 'config' | 'option', word: string],
    hasRoutes = false,
  ): Grant[] {
    const { conf, choose } = this;
    const toCome = {
      name: choose.text('copy', NAMES.repository),
      creator: choose.text("the copy's creator", NAMES.user),
      isNew: true as const,
    };
    return [...conf.repositories.values(), toCome].flatMap((copy): Grant[] => {
      const bearing = conf.bearings.of(copy);
      const isCopy = any(
        ...bearing.inForce(key).map(({ value, when }) => all(when, isThis(value))),
      );
      const hasOwner = conf.members.hasOwner(copy);
      const maySet =
        conf.hasFeature(command) && hasOwner
          ? this.lets(`user-${command}s`, just(word), bearing)
          : FALSE;
      if (any(isCopy, maySet) === FALSE || (hasRoutes && !hasOwner)) return [];
      const opened = hasOwner ? withRoles(copy, conf.reading.rc.roles, choose) : copy;
      return [
        { when: copy.isNew || hasRoutes ? FALSE : all(isCopy, this.may(perm, undefined, copy)) },
        { when: all(any(isCopy, maySet), this.may(perm, undefined, opened)), restsOnOpen: true },
      ];
    });
  }

  /** An owner can set the key, and may have done so already for whoever else reads or pushes. */
  private byOwner(maySet: Formula, isOwnerToo: Formula): Grant[] {
    const { person, repository } = this.question;
    if (!this.isRead && !('ref' in this.step.request)) return [];
    const owns = any(
      equal(repository.creator ?? '', person.name),
      this.conf.members.isOwnerByRole(this.question),
      isOwnerToo,
    );
    const hasOwner = any(
      truth(this.conf.members.hasOwner(repository)),
      this.bearing.hasOption('writer-is-owner'),
    );
    return [
      { when: all(maySet, owns) },
      { when: all(maySet, hasOwner, this.isRead ? TRUE : this.may('W')), restsOnOpen: true },
    ];
  }

  /** One of the patterns in this option fits one of the keys. */
  private lets(option: string, keys: Language, bearing = this.bearing): Formula {
    const settings = bearing.inForce(new RegExp(`^gitolite-options\\.${option}$`));
    return any(
      ...settings.map(({ value, when }) => {
        const named = either(...value.split(/\s+/).map((key) => regex(`(?i)^${fromPerl(key)}$`)));
        return orNone(() => shortest(both(named, keys)) === undefined) ? FALSE : when;
      }),
    );
  }

  private may(
    perm: string,
    subject?: Access['subject'],
    repository = this.question.repository,
  ): Formula {
    const scene = { person: this.question.person, repository };
    return allowedBy([this.conf.rules.check({ scene, perm, subject })]);
  }

  private get isRead(): boolean {
    return this.question.action.name === 'read';
  }

  private get bearing(): Bearing {
    return this.conf.bearings.of(this.question.repository);
  }
}
