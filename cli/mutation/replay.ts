import type { Rules } from '../../lace';
import { compileSite, type Tree } from '../../lace/gitano';
import type { Recording } from '../scenario-pool/pool';
import type { Heard, Question } from '../scenario-pool/messages';

/** The scenarios that a mutant could affect, likeliest to fail soonest first. */
export interface Suspects {
  /** A verdict that they depend on changes. */
  verdict: Recording[];
  /** Only the wording of a refusal changes, or the scenario edits the mutated file itself. */
  other: Recording[];
}

interface Asked {
  question: Question;
  answer: Heard['answer'];
  /** Questions with the same key go to the same compiled rules. */
  rulesKey: string;
  askers: { recording: Recording; cost: number }[];
}

/** A question asked in passing, such as by `ls`, rarely fails its scenario. */
const IN_PASSING = 1e6;

/** Puts one run's recorded questions to mutated rules, with no git and no network. */
export class Replay {
  private readonly asked = new Map<string, Asked>();

  constructor(
    private readonly tree: Tree,
    recordings: Recording[],
  ) {
    for (const recording of recordings) {
      for (const { question, answer, decisive, at } of recording.heard) {
        const key = JSON.stringify(question);
        const entry = this.asked.get(key) ?? {
          question,
          answer,
          rulesKey: JSON.stringify([question.own, question.edited]),
          askers: [],
        };
        entry.askers.push({ recording, cost: at + (decisive ? 0 : IN_PASSING) });
        this.asked.set(key, entry);
      }
    }
  }

  /** Throws LaceError if the mutant does not compile, or makes an error of a verdict. */
  suspects(file: string, text: string): Suspects {
    const mutated = new Map(this.tree).set(file, text);
    compileSite(mutated);
    const compiled = new Map<string, Rules>();
    const found = { verdict: [] as Asked['askers'], other: [] as Asked['askers'] };
    for (const { question, answer, rulesKey, askers } of this.asked.values()) {
      if (!answer || question.edited.some(([path]) => path === file)) {
        found.other.push(...askers);
        continue;
      }
      const rules =
        compiled.get(rulesKey) ??
        compileSite(new Map([...mutated, ...question.edited]), new Map(question.own));
      compiled.set(rulesKey, rules);
      const { effect, reason } = rules.decide(question.facts);
      if (effect !== answer.effect) found.verdict.push(...askers);
      else if (effect === 'deny' && reason !== answer.reason) found.other.push(...askers);
    }
    const inOrder = (askers: Asked['askers']): Recording[] => [
      ...new Set(askers.sort((a, b) => a.cost - b.cost).map(({ recording }) => recording)),
    ];
    const verdict = inOrder(found.verdict);
    return {
      verdict,
      other: inOrder(found.other).filter((recording) => !verdict.includes(recording)),
    };
  }
}
