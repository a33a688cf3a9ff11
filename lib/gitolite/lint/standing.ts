// The rules that name one person in one repository, and when each of them decides.

import { alike } from '../../model/alike';
import { cached } from '../../model/lists';
import { all, any, FALSE, is, not, TRUE, type Formula } from '../../model/logic/formula';
import { open, type Open } from '../../model/logic/variable';
import { anyone, nameVariable } from '../../model/people';
import { ALL_OPEN } from '../../model/places';
import type { Person, Scene } from '../../model/question';
import { isFree, newRepository } from '../../model/scenes';
import type { Rule } from '../conf/tables';
import type { GitoliteSite } from '../site';
import type { Access } from '../site/access';
import type { Applying, Bearing } from '../site/bearing';
import type { Conf } from '../site/conf';
import { NAMES, PATH_RULE, refexLanguage } from '../site/names';

/** One of the questions that Gitolite puts to its rules. */
export type Asked = Omit<Access, 'scene'>;

export const READ: Asked = { perm: 'R' };
const START_PUSH: Asked = { perm: 'W' };

export const REF = open.text('the ref', NAMES.ref);
export const PATH = open.text('the path', NAMES.path);

/** The letters that the update hook asks for only under an option. */
const LETTERS = { C: 'CREATE_IS_C', D: 'DELETE_IS_D', WM: 'MERGE_CHECK' };
const PUSHES = ['W', '+', ...Object.keys(LETTERS)].flatMap((perm): Asked[] => [
  { perm, subject: { ref: REF } },
  { perm, subject: { path: PATH, vref: PATH_RULE } },
]);

export const isDeny = (rule?: { perm: string }): boolean => rule?.perm === '-';
export const isOnFiles = ({ subject }: Asked): boolean =>
  subject !== undefined && 'path' in subject;

/** A rule is known by its index in `rules`. */
export class Standing {
  readonly rules: Applying<Rule>[];
  readonly bearing: Bearing;
  private readonly answering = new Map<Asked, Formula[]>();

  constructor(
    private readonly conf: Conf,
    readonly scene: Open<Scene> & { person: Person },
    /** A new repository's name is free. */
    private readonly when: Formula,
  ) {
    this.rules = conf.rules.rulesFor(scene);
    this.bearing = conf.bearings.of(scene.repository);
  }

  /** What the update hook may ask. It looks at files only in a push that is let through to its ref. */
  get pushes(): Asked[] {
    return PUSHES.filter((asked) => {
      const option = LETTERS[asked.perm as keyof typeof LETTERS] as string | undefined;
      if (option && this.bearing.hasOption(option) === FALSE) return false;
      const letsThrough = ({ refex, perm }: Rule): boolean =>
        refex.startsWith('refs/') && perm.includes(asked.perm.slice(-1));
      return !isOnFiles(asked) || asked.perm === 'W' || this.rules.some(letsThrough);
    });
  }

  /** For each rule, when it would answer if no other came first. */
  answers(asked: Asked): Formula[] {
    return cached(this.answering, asked, () =>
      this.rules.map((rule) => {
        const [line] = this.conf.rules.check({ ...asked, scene: this.scene }, [rule]);
        return line && line.verdict?.decidedBy !== 'fallthru' ? line.when : FALSE;
      }),
    );
  }

  /** Under deny-rules, a deny can stop a push before any ref is known. */
  decides(at: number, asked: Asked): Formula {
    const first = (index: number, one: Asked): Formula => {
      const [answers, own = FALSE] = [this.answers(one), this.answers(one)[index]];
      return own === FALSE ? FALSE : all(this.when, own, ...answers.slice(0, index).map(not));
    };
    if (!asked.subject || this.bearing.hasOption('deny-rules') === FALSE) return first(at, asked);
    const stops = this.rules.map((rule, index) =>
      isDeny(rule) ? first(index, START_PUSH) : FALSE,
    );
    return any(stops[at] as Formula, all(not(any(...stops)), first(at, asked)));
  }

  /** A later rule, or the lack of one, would answer the other way. A file that no rule matches is allowed. */
  turns(at: number, asked: Asked): Formula {
    const denies = isDeny(this.rules[at]);
    if (denies === isOnFiles(asked)) return TRUE;
    return any(
      ...this.answers(asked).filter(
        (_, later) => later > at && isDeny(this.rules[later]) !== denies,
      ),
    );
  }

  /** What the rule is written for. After an RW a deny gets each rewind, which counts only if a later rule would allow it. */
  purposes(at: number): [Asked, Formula][] {
    const rule = this.rules[at] as Rule;
    const early = rule.perm === 'R' ? [READ] : isDeny(rule) ? [READ, START_PUSH] : [];
    return [...early, ...this.pushes].flatMap((asked): [Asked, Formula][] => {
      const answers = this.answers(asked)[at] as Formula;
      const isOfRewinds = isDeny(rule) && asked.subject && asked.perm !== 'W';
      const when = isOfRewinds ? all(answers, this.turns(at, asked)) : answers;
      return when === FALSE ? [] : [[asked, when]];
    });
  }
}

/** Each repository and a new one, with one person of each class that its rules tell apart. */
export function standingsOf(site: GitoliteSite, people: Person[]): Standing[][] {
  return [...site.repositories, site.opened(newRepository(site), ALL_OPEN)].map((repository) => {
    const rules = site.conf.rules.rulesFor({ person: anyone(site), repository });
    const ownRefs = rules.flatMap(({ refex }) =>
      refex.includes('/USER/') ? is(REF, refexLanguage(refex, nameVariable(site))) : [],
    );
    const classes = alike(site, people, [...rules.map(({ when }) => when), ...ownRefs]);
    return classes.map(([person]) => {
      const scene = { person, repository };
      return new Standing(site.conf, scene, isFree(site, scene));
    });
  });
}
