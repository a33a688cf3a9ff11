// The rules that a repository is supposed to have. Each query of a request is about another
// operation, so rules that go only by the operation can give a request any verdicts that rules could.

import { unique } from '../../model/lists';
import { FALSE, has, named, type Formula } from '../../model/logic/formula';
import { names } from '../../model/logic/names';
import type { Chooser, Open, Text } from '../../model/logic/variable';
import type { Repository, SupposedRules } from '../../model/question';
import { ADMIN_REF, MAIN_RULES, OPERATIONS, type Tree } from '../vocabulary';
import type { LaceLine, Run } from './lines';
import { isKnownList } from './open-fact';
import type { Ruleset } from './ruleset';

/** Among the operations, it stands for `default allow` or `default deny`. */
const DEFAULT = 'default';

const FILE = `${ADMIN_REF}:${MAIN_RULES}`;
const REASON = "The repository's own rules";

const WORDS = names('operations', ['read', 'write'], {
  is: `^(${[...OPERATIONS.filter((operation) => operation !== 'createrepo'), DEFAULT].join('|')})$`,
});

export const anyOwnRules = (choose: Chooser): Open<SupposedRules> => ({
  allows: [choose.list('own rules allow', WORDS)],
  denies: [choose.list('own rules deny', WORDS)],
});

/** They take the place of the repository's real rules. */
export const areSupposed = ({ allows, denies }: Open<SupposedRules>): Formula =>
  has([...allows, ...denies]);

export const areKnown = (rules: Open<SupposedRules>): rules is SupposedRules =>
  isKnownList(rules.allows) && isKnownList(rules.denies);

export function supposedLines(
  { allows, denies }: Open<SupposedRules>,
  operation: Text,
  { setsDefault, delegates }: Ruleset,
): Run['own'] {
  const linesFor = (word: Text): LaceLine[] =>
    [denies, allows].map((list) => ({
      when: has(list, named(word)),
      verdict: { allowed: list === allows, decidedBy: FILE, reason: REASON },
    }));
  return {
    rules: linesFor(operation),
    defaults: delegates && !setsDefault ? linesFor(DEFAULT) : [],
  };
}

/** The files of a repository's admin ref, with any supposed rules written out in Lace. */
export function ownFiles(
  { rules, supposedRules }: Pick<Open<Repository>, 'rules' | 'supposedRules'>,
  { setsDefault }: Ruleset,
): Tree | undefined {
  if (!supposedRules || !areKnown(supposedRules) || areSupposed(supposedRules) === FALSE)
    return rules;
  const { allows, denies } = supposedRules;
  const lines = unique([...denies, ...allows]).flatMap((word) => {
    const effect = denies.includes(word) ? 'deny' : 'allow';
    if (word !== DEFAULT) return `${effect} "${REASON}" [operation exact ${word}]\n`;
    return setsDefault ? [] : `default ${effect} "${REASON}"\n`;
  });
  return new Map(rules).set(MAIN_RULES, lines.join(''));
}
