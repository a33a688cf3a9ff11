// The checks that one request meets in turn: in Gitolite's shell, in git, and in the update hook.

import { isMove, type Contents, type Move, type Request } from '../../model/action';
import { allowedBy, doubting, refusing } from '../../model/checks';
import { BRANCHES } from '../../model/git-names';
import { groupBy } from '../../model/lists';
import {
  all,
  any,
  equal,
  FALSE,
  is,
  isOn,
  not,
  TRUE,
  truth,
  type Formula,
} from '../../model/logic/formula';
import { regex } from '../../model/logic/regex';
import type { List, Open, Text } from '../../model/logic/variable';
import {
  NO_ACCOUNT,
  NO_SUCH_ACTION,
  type Person,
  type Scene,
  type Step,
  type Verdict,
} from '../../model/question';
import type { Check, Line } from '../../model/site';
import type { Rule } from '../conf/tables';
import { ADMIN } from '../engine/home';
import type { Access } from './access';
import type { Bearing } from './bearing';
import type { Conf } from './conf';
import { LEGAL_REF, LEGAL_REPOSITORY, refexLanguage } from './names';

/** A check, and when it is made. With `access`, real Gitolite can be asked the same. */
export interface Gate {
  applies: Formula;
  check: Check;
  access?: Access;
}

const ON = /^(true|yes|on|1)$/i;
export const OFF = /^(false|no|off)$/i;
const IS_TAG = regex('refs/tags/');

const IGNORES_D: Verdict = {
  allowed: true,
  decidedBy: 'the right to rewind',
  unrun: 'a SHA-256 repository, where Gitolite up to 3.6.14 ignores D',
};

const gate = (check: Check, applies = TRUE): Gate => ({ applies, check });
const refusal = (when: Formula, decidedBy: string): Gate =>
  gate(refusing(when, { allowed: false, decidedBy }));

/** Only where this holds. */
const onlyIf = (when: Formula, gates: Gate[]): Gate[] =>
  when === FALSE ? [] : gates.map((one) => ({ ...one, applies: all(when, one.applies) }));

export class Gates {
  constructor(
    private readonly conf: Conf,
    private readonly step: Open<Step>,
  ) {}

  all(): Gate[] {
    const { person, repository, login } = this.step;
    const shutOut = this.conf.shutOut(person);
    if (shutOut) return [gate(refusing(TRUE, shutOut))];
    if (login.past) {
      const feature = String(login.past);
      return [
        gate([
          {
            when: TRUE,
            verdict: { allowed: true, decidedBy: 'the rc file', reason: feature, unrun: feature },
          },
        ]),
      ];
    }
    const illegal =
      typeof repository.name === 'string' ? not(is(repository.name, LEGAL_REPOSITORY)) : FALSE;
    if (illegal === TRUE) return [refusal(TRUE, 'an illegal name')];
    if (person.isPublic) return this.atPublicDoor();
    if (!login.as) return [...this.stoppages(), ...this.inShell(person)];
    return [
      this.access({ scene: { person, repository: this.conf.adminRepository }, perm: 'W' }),
      ...this.inShell(login.as),
    ];
  }

  /** What stops everyone, whatever the rules say. */
  private stoppages(): Gate[] {
    const { repository, request } = this.step;
    const marks = this.conf.marksOf(repository);
    if (!marks) return [];
    const isPush = request.name === 'start-push' || isMove(request.name);
    return [
      refusal(
        truth(marks.includes('no hook') && (isPush || request.name === 'read')),
        'its missing update hook, which "gitolite setup" puts back',
      ),
      refusal(truth(marks.includes('writable off') && isPush), '"writable off"'),
    ];
  }

  private inShell(person: Open<Person>): Gate[] {
    const { repository, request } = this.step;
    const scene = { person, repository };
    switch (request.name) {
      case 'read':
        return [this.access({ scene, perm: 'R' })];
      case 'start-push':
      case 'point-ref':
        return [this.access({ scene, perm: 'W' })];
      case 'create':
      case 'fast-forward':
      case 'force-push':
      case 'delete':
        return [this.access({ scene, perm: 'W' }), ...this.push(scene, request)];
      case 'create-repository':
        return this.creation(person, repository.name, repository.isNew === true);
      case 'fork':
        return [this.access({ scene, perm: 'R' }), ...this.creation(person, request.to)];
      case 'remove-repository':
        return [this.ownership(scene)];
      case 'give-role':
      case 'take-role':
        return [
          this.ownership(scene),
          ...(request.name === 'give-role' ? [this.validRole(request.role)] : []),
        ];
      default:
        return [gate(refusing(TRUE, NO_SUCH_ACTION))];
    }
  }

  /** Until it exists, no role counts in it, not even CREATOR. */
  private creation(person: Open<Person>, name: Text, isFree = false): Gate[] {
    const scene = { person, repository: { name, creator: person.name } };
    const rules = this.conf.rules.rulesFor({
      person,
      repository: { name, creator: person.name, roles: {} },
    });
    const access = { scene, perm: '^C' };
    const lines = rules.flatMap((rule) => (rule.who === '@CREATOR' ? [] : rule));
    return [
      refusal(isFree ? FALSE : is(name, this.conf.taken), 'it exists'),
      { ...gate(this.conf.rules.check(access, lines)), access },
    ];
  }

  private ownership(scene: Open<Scene>): Gate {
    const { members, reading } = this.conf;
    const { ownerRole } = reading.rc;
    const isCreator =
      scene.person.name === ADMIN ? TRUE : equal(scene.repository.creator ?? '', scene.person.name);
    return gate([
      { when: isCreator, verdict: { allowed: true, decidedBy: 'being its creator' } },
      {
        when: ownerRole ? members.holds(scene, ownerRole) : FALSE,
        verdict: { allowed: true, decidedBy: `the role ${ownerRole}` },
      },
      { when: TRUE, verdict: { allowed: false, decidedBy: 'not being its creator' } },
    ]);
  }

  private validRole(role: Text): Gate {
    const { roles } = this.conf.reading.rc;
    const named = this.bearing.rules.filter(({ who }) => roles.includes(who.slice(1)));
    return refusal(
      not(any(...named.map(({ who, when }) => all(when, equal(role, who.slice(1)))))),
      'no rule names that role',
    );
  }

  private push(
    scene: Open<Scene>,
    { name, ref, contents }: Open<Extract<Request, { name: Move }>>,
  ): Gate[] {
    const isRewind =
      name === 'force-push' ? not(all(isOn(contents.isGrafted), this.followsGrafts())) : FALSE;
    const isBranch = is(ref, BRANCHES);
    const otherHooks = this.setting(
      /^core\.hooksPath$/i,
      undefined,
      true,
      "the hooks in core.hooksPath, which take the place of Gitolite's",
    );
    const isUpdate = name === 'fast-forward' || name === 'force-push';
    const merge = isUpdate && contents.isMerge === true ? 'M' : '';
    // To move a tag at all takes the right to rewind.
    const needsPlus = any(isRewind, is(ref, IS_TAG));
    const takesForRewind = name === 'delete' && this.missesDeletions();
    const perms: [Formula, string][] = isUpdate
      ? [
          [not(needsPlus), `W${merge}`],
          [needsPlus, `+${merge}`],
        ]
      : [[TRUE, name === 'create' ? 'C' : takesForRewind ? '+' : 'D']];
    const inHook = perms.flatMap(([when, perm]) =>
      when === FALSE
        ? []
        : onlyIf(when, [
            this.access({ scene, perm, subject: { ref } }),
            ...this.vrefs(scene, perm, name, ref, contents),
          ]),
    );
    const hostname = this.conf.reading.rc.hostname;
    const isCopy = this.conf.hasFeature('Mirroring')
      ? this.bearing.inForce(/^gitolite-options\.mirror\.master$/)
      : [];
    return [
      gate(this.setting(/^receive\.denyNonFastForwards$/i, ON, false), all(isRewind, isBranch)),
      gate(
        this.setting(/^receive\.denyDeletes$/i, ON, false),
        name === 'delete' ? isBranch : FALSE,
      ),
      gate(otherHooks),
      ...onlyIf(not(any(...otherHooks.map(({ when }) => when))), [
        refusal(typeof ref === 'string' ? not(is(ref, LEGAL_REF)) : FALSE, 'an illegal ref'),
        ...inHook,
      ]),
      gate(
        takesForRewind ? [{ when: this.bearing.hasOption('DELETE_IS_D'), verdict: IGNORES_D }] : [],
      ),
      gate(doubting(this.bearing.has(/^(receive|transfer)\.hideRefs$/i), 'the setting hideRefs')),
      gate(
        doubting(
          any(...isCopy.map(({ value, when }) => (value === hostname ? FALSE : when))),
          'mirroring',
        ),
      ),
    ];
  }

  private missesDeletions(): boolean {
    if (this.setting(/^extensions\.objectformat$/, /^sha256$/, true).length === 0) return false;
    const [, patch = 0] =
      /3\.6\.(\d+)/.exec(this.conf.reading.kept?.snapshot?.versions?.gitolite ?? '') ?? [];
    return Number(patch) <= 14;
  }

  private followsGrafts(): Formula {
    return not(any(...this.setting(/^core\.useReplaceRefs$/i, OFF, false).map(({ when }) => when)));
  }

  /** The hook runs each VREF that one of the user's rules names, and checks whatever it prints. */
  private vrefs(
    scene: Open<Scene>,
    perm: string,
    move: Move,
    ref: Text,
    contents: Open<Contents>,
  ): Gate[] {
    const rules = this.conf.rules.rulesFor(scene).filter(({ refex }) => refex.startsWith('VREF/'));
    const keyOf = ({ refex }: Rule): string => /^VREF\/NAME(_NC)?\//.exec(refex)?.[0] ?? refex;
    return groupBy(rules, keyOf).flatMap((same) => {
      const vref = keyOf(same[0]);
      const runs = any(...same.map(({ when }) => when));
      const [, program = '', branch] = vref.split('/');
      const onPaths = (paths: List): Gate[] =>
        paths.map((path) => this.access({ scene, perm, subject: { path: path as Text, vref } }));
      const {
        added = [],
        edited = [],
        removed = [],
        renamedFrom = [],
        renamedTo = [],
        kept = [],
      } = contents;
      // Unless it is told not to, git shows a file that was renamed under its new name alone.
      const seesOldNames = any(
        ...this.setting(/^diff\.renames$/i, OFF, false).map(({ when }) => when),
      );
      const changed = (): Gate[] => [
        ...onPaths([...added, ...edited, ...removed, ...renamedTo]),
        ...onlyIf(seesOldNames, onPaths(renamedFrom)),
      ];

      switch (this.conf.vrefKind(program, branch)) {
        case 'files':
          return onlyIf(runs, move === 'delete' ? onPaths(kept) : changed());
        case 'new files':
          return onlyIf(
            runs,
            move === 'delete'
              ? [gate(doubting(TRUE, `VREF/${program}, which fails on any deletion`))]
              : changed(),
          );
        case 'merges': {
          const isThere = is(ref, refexLanguage(branch ? `refs/heads/${branch}` : 'refs/.*', ''));
          const isMerge = contents.isMerge === true && move !== 'create' && move !== 'delete';
          return isMerge
            ? onlyIf(all(runs, isThere), [this.access({ scene, perm, subject: { printed: vref } })])
            : [];
        }
        case 'large pushes':
          return [];
        default:
          return [gate(doubting(runs, vref))];
      }
    });
  }

  /** Gitolite opens each door, and git's own settings have the last word there. */
  private atPublicDoor(): Gate[] {
    const {
      login: { door },
      request,
    } = this.step;
    const { httpUser } = this.conf.reading.rc;
    if (door === 'http' && httpUser) return this.inShell({ name: httpUser, groups: [] });
    const open = door === 'cgit' ? this.openTo('gitweb') : this.exported();
    if (request.name === 'read')
      return [
        ...open,
        gate(this.setting(/^daemon\.uploadpack$/i, OFF, false), truth(door === 'git')),
      ];
    const service = new RegExp(`^${door === 'git' ? 'daemon' : 'http'}\\.receivepack$`, 'i');
    // Past gitolite-shell the update hook fails, unless another setting has taken it out.
    const otherHooks = this.setting(/^core\.hooksPath$/i, undefined, true);
    return [
      gate([...this.setting(service, ON, true), { when: TRUE, verdict: NO_ACCOUNT }]),
      ...open.map((one) => ({
        ...one,
        check: one.check.map((line) => (line.verdict?.allowed ? { when: line.when } : line)),
      })),
      ...(request.name === 'start-push'
        ? []
        : [
            gate([
              ...otherHooks,
              { when: TRUE, verdict: { allowed: false, decidedBy: "Gitolite's update hook" } },
            ]),
          ]),
    ];
  }

  /** git:// goes by a file, which someone may have made or removed against the rules. */
  private exported(): Gate[] {
    const known = this.conf.repositories.get(this.step.repository.name as string);
    const allowed = known && this.conf.marksOf(known)?.includes('exported');
    if (!known || allowed === undefined) return this.openTo('daemon');
    const ruled = new Gates(this.conf, { ...this.step, repository: known }).openTo('daemon');
    if (allowedBy(checksOf(ruled)) === truth(allowed)) return this.openTo('daemon');
    const decidedBy = `its ${allowed ? 'stray' : 'missing'} git-daemon-export-ok`;
    return [gate([{ when: TRUE, verdict: { allowed, decidedBy } }])];
  }

  /** Whatever has a description, an owner or a category is on the web. */
  private openTo(user: 'daemon' | 'gitweb'): Gate[] {
    const [byRule, byOption] = [this.conf.hasFeature(user), this.conf.hasFeature('from-options')];
    const keys = [
      byOption && `^gitolite-options\\.${user}$`,
      user === 'gitweb' && (byRule || byOption) && 'gitweb\\.',
    ];
    const opening = keys.flatMap((key) => (key ? this.bearing.inForce(new RegExp(key)) : []));
    const lines = opening.map((one) => ({
      when: one.when,
      verdict: { allowed: true, ...this.conf.placeOf(one), form: 'setting' },
    }));
    const scene = { person: { name: user, groups: [] }, repository: this.step.repository };
    const ruled = byRule ? this.access({ scene, perm: 'R' }) : refusal(TRUE, 'the rc file');
    const isOpenAlready = all(
      any(...opening.map(({ when }) => when)),
      not(allowedBy([ruled.check])),
    );
    return [gate(lines, isOpenAlready), ...onlyIf(not(isOpenAlready), [ruled])];
  }

  private get bearing(): Bearing {
    return this.conf.bearings.of(this.step.repository);
  }

  private access(access: Access): Gate {
    return { applies: TRUE, check: this.conf.rules.check(access), access };
  }

  /** A line for each of git's settings of this key and value. */
  private setting(
    key: RegExp,
    value: RegExp | undefined,
    allowed: boolean,
    doubt?: string,
  ): Line[] {
    if (this.bearing.settings.length === 0) return [];
    return this.conf.applied(this.bearing.inForce(key, value)).map((one) => ({
      when: one.when,
      verdict: { allowed, ...this.conf.placeOf(one), form: one.key, ...(doubt && { doubt }) },
    }));
  }
}

export const checksOf = (gates: Gate[]): Check[] =>
  gates.flatMap(({ applies, check }) => {
    if (applies === FALSE || check.every(({ when }) => when === FALSE)) return [];
    return [applies === TRUE ? check : [{ when: not(applies) }, ...check]];
  });
