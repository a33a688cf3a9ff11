// The checks that one request meets in turn, beginning with those of Gitolite's shell.

import { isMove } from '../../model/action';
import { allowedBy, refusing } from '../../model/checks';
import { all, any, equal, FALSE, has, is, not, TRUE, truth } from '../../model/logic/formula';
import type { Open, Text } from '../../model/logic/variable';
import { NO_SUCH_ACTION, type Person, type Scene, type Verdict } from '../../model/question';
import { ADMIN } from '../engine/home';
import { gate, GateMaker, refusal, type Gate } from './gate';
import { PROGRAM, PROGRAM_CURE } from './group-program';
import { LEGAL_REPOSITORY } from './names';
import { PublicGates } from './public-gates';
import { PushGates } from './push-gates';
import { triggerGates, unrunGates } from './unrun';

const BY_PROGRAM: Verdict = {
  allowed: true,
  decidedBy: 'the rc file',
  unrun: `${PROGRAM}, which may give a group or a role to daemon, gitweb or HTTP_ANON_USER. ${PROGRAM_CURE}`,
};

export class Gates extends GateMaker {
  all(): Gate[] {
    const { person, repository, login } = this.step;
    const shutOut = this.conf.shutOut(person);
    if (shutOut) return [gate(refusing(TRUE, shutOut))];
    if (login.past) {
      const feature = login.past as string;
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
    return [...this.byLogin(), ...triggerGates(this.conf, person.name)];
  }

  private byLogin(): Gate[] {
    const { person, login } = this.step;
    if (person.isPublic) return this.atPublicDoor();
    if (!login.as) return [...this.stoppages(), ...this.inShell(person)];
    return [
      this.access({ scene: { person, repository: this.conf.adminRepository }, perm: 'W' }),
      ...this.inShell(login.as),
    ];
  }

  private atPublicDoor(): Gate[] {
    const { person, login } = this.step;
    const { httpUser } = this.conf.reading.rc;
    const gates =
      login.door === 'http' && httpUser
        ? this.inShell({ name: httpUser, groups: [], joined: person.joined })
        : new PublicGates(this.conf, this.step).all();
    return person.joined
      ? [...gates, gate([{ when: has(person.joined), verdict: BY_PROGRAM }])]
      : gates;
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
    const unrun = (): Gate[] => unrunGates(this.conf, this.bearing, person.name, request.name);
    switch (request.name) {
      case 'read':
        return [this.access({ scene, perm: 'R' }), ...unrun()];
      case 'start-push':
        return [this.access({ scene, perm: 'W' }), ...unrun()];
      case 'log-in':
        return [];
      case 'act-as':
        return this.step.login.as ? [] : [gate(refusing(TRUE, NO_SUCH_ACTION))];
      case 'point-ref':
        return [this.access({ scene, perm: 'W' })];
      case 'create':
      case 'fast-forward':
      case 'force-push':
      case 'delete': {
        const start = this.access({ scene, perm: 'W' });
        if (allowedBy([start.check]) === FALSE) return [start];
        return [start, ...new PushGates(this.conf, this.step).push(scene, request), ...unrun()];
      }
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
        when: members.isOwnerByRole(scene),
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
}
