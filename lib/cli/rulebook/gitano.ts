import { LaceError, type Facts, type Rules } from '../../gitano/lace';
import { compareRules } from '../../gitano/analysis/difference';
import { hazardsIn } from '../../gitano/analysis/hazards';
import { extraAllows, mutantsOf } from '../../gitano/analysis/mutants';
import type { Mutant, Mutation } from '../../model/mutant';
import { unreachableIn } from '../../gitano/analysis/unreachable';
import { compileSite, isRepositoryFile, type Tree } from '../../gitano/vocabulary';
import { walk } from '../../gitano/lace/syntax';
import { readCheckout } from '../../gitano/sandbox/checkout';
import type { LaceRuling } from '../../gitano/sandbox/ruling';
import { InvalidRules, type Answer, type Question, type Rule, type Rulebook } from './rulebook';

interface Asked {
  facts: Facts;
  /** The repository's own rule files. */
  own: [string, string][];
}

const WHY_EQUIVALENT: Partial<Record<Mutation, string>> = {
  'drop rule': 'the rules after it give the same verdict, and only the wording differs',
  'swap neighbours': 'no request that reaches both gets different verdicts from them',
  'drop condition': 'the requests that it keeps out get the same verdict from other rules',
  'negate condition': 'the requests that it sorts get the same verdict either way',
  'widen match': 'the further values cannot occur, or get the same verdict from other rules',
  'narrow match': 'the values left out cannot occur, or get the same verdict from other rules',
};

export function gitanoRulebook(folder: string): Rulebook<Asked> {
  const tree = readCheckout(folder);
  const program = (): Rules['program'] => compileSite(tree).program;
  const looksAtIds = rulesIn(tree).some(([, text]) => /(old|new|tagged)sha/.test(text));
  return {
    tree,

    rules(): Rule[] {
      const rules = new Map<string, Rule>();
      for (const { statement } of walk(program().statements)) {
        const { kind, file, line, text } = statement;
        if ((kind === 'verdict' || kind === 'default') && !isRepositoryFile(file))
          rules.set(`${file}:${line}`, { file, line, text });
      }
      return [...rules.values()];
    },

    unreachable: (rules) => rules.filter(unreachableIn(program())),

    mutants: (withExtraAllows): Mutant[] => [
      ...mutantsOf(program(), tree),
      ...(withExtraAllows ? extraAllows() : []),
    ],

    recall(ruling: LaceRuling, site) {
      const { answer } = ruling;
      const own = rulesIn(ruling.own);
      const edited = rulesIn(ruling.site).filter(([path, text]) => text !== site.get(path));
      // Commit ids differ on every run, and would make each question one of its own.
      const needsIds = looksAtIds || [...own, ...edited].some(([, text]) => text.includes('sha'));
      const facts = Object.entries(ruling.facts).filter(([key]) => needsIds || !/sha$/.test(key));
      return {
        question: { asked: { facts: Object.fromEntries(facts), own }, edited },
        answer: answer instanceof LaceError ? undefined : answerOf(answer),
      };
    },

    replay(changed, questions) {
      const plain = orInvalid(() => compileSite(changed));
      const compiled = new Map<string, Rules>();
      const ask = ({ asked: { facts, own }, edited }: Question<Asked>): Answer =>
        orInvalid(() => {
          const key = JSON.stringify([own, edited]);
          const rules =
            compiled.get(key) ?? compileSite(new Map([...changed, ...edited]), new Map(own));
          compiled.set(key, rules);
          return answerOf(rules.decide(facts));
        });
      // Such a mutant is invalid even where a scenario would fail before it met the error.
      if (!hazardsIn(plain.program).next().done) for (const question of questions) ask(question);
      return ask;
    },

    compare({ kind }, changed) {
      const { equivalent, example } = compareRules(tree, changed);
      const why = WHY_EQUIVALENT[kind] ?? 'no possible request gets another verdict';
      return equivalent ? { equivalence: why } : { example };
    },
    certainty: 'Proved',
  };
}

const rulesIn = (tree: Tree): [string, string][] =>
  [...tree].filter(([path]) => path.endsWith('.lace'));

const answerOf = ({ effect, reason }: { effect: string; reason: string }): Answer => ({
  allowed: effect === 'allow',
  reason,
});

function orInvalid<T>(work: () => T): T {
  try {
    return work();
  } catch (error) {
    throw error instanceof LaceError ? new InvalidRules(error.message) : error;
  }
}
