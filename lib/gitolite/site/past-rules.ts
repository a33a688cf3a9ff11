// Features that let someone do a thing whatever the rules say. A sandbox runs none of them.

import { basename } from 'node:path';
import { allowedBy } from '../../model/checks';
import { BRANCHES } from '../../model/git-names';
import { all, any, equal, FALSE, is, TRUE, truth, type Formula } from '../../model/logic/formula';
import { both, either, oneOf, orNone, type Language } from '../../model/logic/language';
import { regex } from '../../model/logic/regex';
import type { Open } from '../../model/logic/variable';
import { shortest } from '../../model/logic/walk';
import type { Person, Question, Step } from '../../model/question';
import type { Route } from '../../model/site';
import { MAIN_CONF } from '../conf/lines';
import type { Setting } from '../conf/tables';
import type { Access } from './access';
import type { Bearing } from './bearing';
import type { Conf } from './conf';
import { GRANTING, HARMLESS, type Feature } from './features';
import { fromPerl } from './names';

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

/** When a feature has the effect. */
type Grant = Pick<Route, 'when' | 'restsOnOpen'>;

/** Each route stands for the first request of the plain one. `someone` is whoever sudo may be used for. */
export function pastRules(
  conf: Conf,
  question: Open<Question>,
  plain: Route,
  someone: Open<Person>,
): Route[] {
  const [step] = plain.steps as [Open<Step>];
  const routeBy = (feature: string, { when = TRUE, restsOnOpen }: Grant): Route[] =>
    when === FALSE
      ? []
      : [
          {
            steps: [{ ...step, login: { door: 'ssh', past: feature } }],
            when: all(when, plain.when ?? TRUE),
            provesCan: FALSE,
            restsOnOpen,
          },
        ];
  const shipped = Object.entries(new Grants(conf, question, step, someone).byFeature).flatMap(
    ([name, grants]) =>
      conf.hasFeature(name)
        ? grants().flatMap((one) => routeBy(`${name}, which ${GRANTING[name as Feature]}`, one))
        : [],
  );
  const unknown = conf.unknownFeatures.flatMap((name) =>
    routeBy(
      `${name}, which is not understood. If it grants nothing, add the line "${HARMLESS} ${name}" to ${MAIN_CONF}`,
      {},
    ),
  );
  return [...shipped, ...unknown];
}

class Grants {
  readonly byFeature: Partial<Record<Feature, () => Grant[]>> = {
    Shell: () => [{ when: this.hasShell() }],
    Mirroring: () => [{ when: this.isMirror() }],
    newbranch: () => [{ when: this.makesBranch() }],
    sskm: () => [{ when: this.isOfOwnKey() }],
    sudo: () => this.bySudo(),
    upstream: () => [{ when: this.fetches() }],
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
    private readonly someone: Open<Person>,
  ) {}

  /** These commands can be run as anyone. A key that sskm adds then logs in as them. */
  private bySudo(): Grant[] {
    const { conf, question, step, someone } = this;
    const theirs = new Grants(conf, { ...question, person: someone }, step, someone).byFeature;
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
      is(this.question.person.name, regex('^server-.')),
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
  private fetches(): Formula {
    const { conf, question } = this;
    const url = /^gitolite-options\.upstream\.url$/;
    if (!this.isRead)
      return 'ref' in this.step.request ? all(this.bearing.has(url), this.may('R')) : FALSE;
    const { name } = question.repository;
    const isOfThis = ({ value }: Setting): boolean =>
      typeof name === 'string' &&
      !value.includes(':') &&
      `/${value}`.replace(/(\.git)?\/?$/, '').endsWith(`/${basename(name)}`);
    const copies = [...conf.repositories.values()].filter((one) =>
      conf.bearings.of(one).inForce(url).some(isOfThis),
    );
    return any(...copies.map((copy) => this.may('R', undefined, copy)));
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
  private lets(option: string, keys: Language): Formula {
    const settings = this.bearing.inForce(new RegExp(`^gitolite-options\\.${option}$`));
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
