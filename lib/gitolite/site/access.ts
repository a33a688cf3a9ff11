// Gitolite's access() as a check: the first rule that names the user, matches the ref, and either
// denies or is strong enough.

import { cached } from '../../model/lists';
import {
  all,
  any,
  equal,
  FALSE,
  ifElse,
  is,
  not,
  TRUE,
  truth,
  type Formula,
} from '../../model/logic/formula';
import { before } from '../../model/logic/language';
import type { Open, Text } from '../../model/logic/variable';
import { Memo } from '../../model/memo';
import type { Scene, Verdict } from '../../model/question';
import type { Check, Line } from '../../model/site';
import { textOf } from '../../system/bytes';
import type { Rule } from '../conf/tables';
import { ADMIN } from '../engine/home';
import type { Compilation } from '../engine/oracle';
import type { Applying, Bearing, Bearings } from './bearing';
import type { Members } from './members';
import { asGitPrints, behind, QUOTED, refexLanguage } from './names';

/** Whether a rule's permission, such as `RW+`, is enough. */
type Need = (perm: string) => Formula;

/** One call of access(). */
export interface Access {
  scene: Open<Scene>;
  /** As `gitolite access` takes it. `C`, `D` and `M` count only where some rule uses them. */
  perm: string;
  /** Without it, this is the check before git starts. */
  subject?: { ref: Text } | { path: Text; vref: string } | { printed: string };
}

export class Rules {
  private readonly verdicts = new Map<string, Verdict>();
  private readonly memo = new Memo();

  constructor(
    private readonly reading: Compilation,
    private readonly bearings: Bearings,
    private readonly members: Members,
  ) {}

  /** The rules that name the person there. */
  rulesFor(scene: Open<Scene>): Applying<Rule>[] {
    return this.memo.of([scene.person, scene.repository], () => this.naming(scene));
  }

  private naming(scene: Open<Scene>): Applying<Rule>[] {
    const { person, repository } = scene;
    if (person.name === ADMIN) return ADMIN_RULES;
    const names = new Map<string, Formula>();
    return this.bearings.of(repository).rules.flatMap((rule) => {
      const isNamed = cached(names, rule.who, () => this.isNamed(scene, rule.who));
      return isNamed === FALSE
        ? []
        : isNamed === TRUE
          ? rule
          : { ...rule, when: all(rule.when, isNamed) };
    });
  }

  private isNamed(scene: Open<Scene>, who: string): Formula {
    if (!who.startsWith('@')) return equal(scene.person.name, who);
    const role = who.slice(1);
    const isRole = role === 'CREATOR' || this.reading.rc.roles.includes(role);
    return isRole ? this.members.isNamedBy(scene, role) : this.members.isIn(scene.person, who);
  }

  /** With `rules`, only those count. */
  check(access: Access, rules?: Applying<Rule>[]): Check {
    if (rules) return this.linesOf(access, rules);
    const { scene, perm, subject } = access;
    return this.memo.of([scene.person, scene.repository, perm, subject], () =>
      this.linesOf(access, this.rulesFor(scene)),
    );
  }

  private linesOf({ scene, perm, subject }: Access, rules: Applying<Rule>[]): Check {
    const bearing = this.bearings.of(scene.repository);
    const isEnough = needFor(perm, bearing);
    const stage = !subject ? 'any' : 'ref' in subject ? 'refs' : 'VREF';
    const lines: Line[] = [];
    for (const rule of rules) {
      const isDeny = rule.perm === '-';
      const counts = isDeny
        ? subject
          ? TRUE
          : bearing.hasOption('deny-rules')
        : isEnough(rule.perm);
      const when =
        counts === FALSE
          ? FALSE
          : all(rule.when, counts, matches(rule.refex, scene.person.name, subject));
      if (when === FALSE) continue;
      // A VREF's rule that allows says nothing of why the push is allowed.
      const verdict = this.verdictOf(rule, `${perm} ${stage}`, bearing);
      lines.push(
        stage === 'VREF' && !isDeny ? { when, place: verdict.decidedBy } : { when, verdict },
      );
      if (when === TRUE) return lines;
    }
    if (stage === 'VREF') return lines;
    return [
      ...lines,
      { when: TRUE, verdict: this.verdictOf(undefined, `${perm} ${stage}`, bearing) },
    ];
  }

  /** git's settings can turn a verdict in ways that the model does not know, so they are part of its form. */
  private verdictOf(rule: Rule | undefined, asked: string, { settings }: Bearing): Verdict {
    const git = settings.flatMap(({ key, value, when }) =>
      when === TRUE && /^(core|daemon|http|receive|transfer|uploadpack)\./i.test(key)
        ? `${key}=${value}`
        : [],
    );
    return cached(this.verdicts, `${rule?.order} ${rule?.perm} ${asked} ${git.join()}`, () => {
      if (!rule)
        return {
          allowed: false,
          decidedBy: 'fallthru',
          form: [asked, 'fallthru', ...git].join(' '),
        };
      const place = this.reading.places.get(String(rule.order));
      return {
        allowed: rule.perm !== '-',
        ...(place
          ? { decidedBy: `${textOf(place.file)}:${place.line}`, reason: place.text }
          : { decidedBy: 'the conf' }),
        form: [asked, this.shapeOf(rule, !asked.endsWith('any')), ...git].join(' '),
      };
    });
  }

  /** A rule without its names. Before it knows the ref, Gitolite does not look at the refex. */
  private shapeOf({ perm, refex, who }: Rule, hasRef: boolean): string {
    const space = /^refs\/(heads|tags|\.\*$)|^VREF\/[^/]*/.exec(refex)?.[0];
    const whom =
      who === '@CREATOR' ? who : this.reading.rc.roles.includes(who.slice(1)) && 'a role';
    return [perm, hasRef && space, hasRef && refex.includes('USER'), whom].join(' ');
  }
}

/** The sandbox's own administrator has these everywhere. */
const ADMIN_RULES = ['RW+CDM', 'C'].map((perm) => ({
  order: 0,
  perm,
  refex: '.*',
  who: ADMIN,
  when: TRUE,
}));

function needFor(asked: string, bearing: Bearing): Need {
  const letter = asked.replace('M', '');
  return (perm) => {
    const has = (pattern: RegExp): Formula => truth(pattern.test(perm));
    const mayMerge = asked.includes('M')
      ? any(has(/M/), not(bearing.hasOption('MERGE_CHECK')))
      : TRUE;
    if (letter === 'C') return ifElse(bearing.hasOption('CREATE_IS_C'), has(/RW.*C/), has(/W/));
    if (letter === 'D') return ifElse(bearing.hasOption('DELETE_IS_D'), has(/D/), has(/\+/));
    return all(letter === '^C' ? has(/^C/) : truth(perm.includes(letter)), mayMerge);
  };
}

function matches(refex: string, user: Text, subject: Access['subject']): Formula {
  if (!subject) return TRUE;
  if ('ref' in subject && (refex === 'refs/.*' || /^VREF\/[^|]*$/.test(refex)))
    return truth(refex === 'refs/.*');
  const language = refexLanguage(refex, user);
  if ('ref' in subject) return is(subject.ref, language);
  if ('printed' in subject) return is(subject.printed, language);
  const { path, vref } = subject;
  if (typeof path === 'string') return is(vref + asGitPrints(path), language);
  const quoted = before(behind(language, `${vref}"`), '"');
  return ifElse(is(path, QUOTED), is(path, quoted), is(path, behind(language, vref)));
}
