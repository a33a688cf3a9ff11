// What each of a person's rules in a repository decides, over every kind of ref and file.
import { split } from '../../model/kinds';
import { sourceOf } from '../../model/pattern';
import type { Rule } from '../conf/tables';
import { hasOption, type Standing } from '../site/conf-index';
import {
  asGitPrints,
  GITOLITE_PATHS,
  GITOLITE_REFS,
  PATH_RULE,
  perlMatches,
  withUser,
} from '../site/names';
import { withDecisions, type Check, type Decision, type Referee } from '../site/referee';
import { hasPathRules, pathPatterns, refPatterns } from '../site/ways';

/** Rules are known by their index in the standing, so that all standings of one form share this. */
export interface Effects {
  read: Decision;
  rules: Effect[];
}

export interface Effect {
  /** It decides something that it was written for. */
  decides: boolean;
  /** It decides something that a later rule, or the lack of one, would decide the other way. */
  turns: boolean;
  /** The earlier rules that decide in its place, each with a ref that shows it. */
  hiddenBy: Map<number, string>;
}

/** The letters that the update hook asks for only under an option. */
const LETTERS = { C: 'CREATE_IS_C', D: 'DELETE_IS_D', WM: 'MERGE_CHECK' };

const lettersOf = ({ bearing }: Standing): string[] => [
  'W',
  '+',
  ...Object.entries(LETTERS).flatMap(([perm, option]) => (hasOption(bearing, option) ? perm : [])),
];

/** Standings with the same key have the same effects. */
export const effectsKey = (standing: Standing): string =>
  `${lettersOf(standing).join()} ${standing.form}`;

/** Throws CannotBeWorkedOut. */
export function effectsOf(referee: Referee, standings: Standing[]): Promise<Effects[]> {
  return withDecisions(referee, standings, (standing, decide) => {
    const { rules, user } = standing;
    const [read, start] = ['R', 'W'].map((perm) => decide({ standing, perm, ref: 'any' })) as [
      Decision,
      Decision,
    ];
    const effects = rules.map((): Effect => ({
      decides: false,
      turns: false,
      hiddenBy: new Map(),
    }));
    function note(at: number, decider: number, ref: string, turns: boolean): void {
      const effect = effects[at] as Effect;
      if (decider === at) effect.decides = true;
      if (decider === at && turns) effect.turns = true;
      if (decider >= 0 && decider < at && !effect.hiddenBy.has(decider))
        effect.hiddenBy.set(decider, ref);
    }

    rules.forEach(({ perm }, at) => {
      if (perm === 'R') note(at, read.index, 'any', true);
      // Under deny-rules, a deny can stop all before any ref is known.
      if (perm === '-' && [read.index, start.index].includes(at)) note(at, at, 'any', true);
    });
    for (const check of checksFor(standing)) {
      const { perm, ref } = check;
      const { index } = start.allowed || start.index < 0 ? decide(check) : start;
      const speaking = [...rules.keys()].filter((at) =>
        speaksOf(rules[at] as Rule, perm, ref, user),
      );
      const isOpen = ref.startsWith(PATH_RULE);
      for (const at of speaking) {
        const isDeny = rules[at]?.perm === '-';
        const isOpposed = speaking.some(
          (later) => later > at && (rules[later]?.perm === '-') !== isDeny,
        );
        const turns = isOpposed || isDeny === isOpen;
        // After an RW, a deny decides each rewind. That counts only if a later rule would allow one.
        if (!isDeny || perm === 'W' || turns) note(at, index, ref, turns);
      }
    }
    return { read, rules: effects };
  });
}

function speaksOf({ perm, refex }: Rule, wanted: string, ref: string, user: string): boolean {
  const grants = perm.startsWith('RW') && [...wanted].every((letter) => perm.includes(letter));
  return (perm === '-' || grants) && perlMatches(`^${withUser(refex, user)}`, ref);
}

function checksFor(standing: Standing): Check[] {
  const { user, rules } = standing;
  const examples = (names: typeof GITOLITE_REFS, patternsOf: typeof refPatterns): string[] =>
    split(
      names,
      patternsOf(standing).map((pattern) => sourceOf(pattern, user)),
    ).kinds.map(({ example }) => example);
  const paths = hasPathRules(standing) ? examples(GITOLITE_PATHS, pathPatterns) : [];
  const refs = examples(GITOLITE_REFS, refPatterns);
  return lettersOf(standing).flatMap((perm) => {
    // Files are looked at only in a push that is let through to its ref.
    const reachesFiles =
      perm === 'W' ||
      rules.some((rule) => rule.refex.startsWith('refs/') && rule.perm.includes(perm.slice(-1)));
    const files = reachesFiles ? paths.map((path) => PATH_RULE + asGitPrints(path)) : [];
    return [...refs, ...files].map((ref) => ({ standing, perm, ref }));
  });
}
