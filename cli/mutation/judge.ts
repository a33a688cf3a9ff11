import { LaceError } from '../../lace';
import { compareRules, type Example } from '../../lace/analysis/difference';
import { applyMutant, diffOf, type Mutant, type Mutation } from '../../lace/analysis/mutants';
import type { Tree } from '../../lace/gitano';
import type { Recording, Run } from '../scenario-pool/pool';
import type { Replay, Suspects } from './replay';

export interface Judged {
  kind: Mutation;
  file: string;
  line: number;
  diff: string;
  /**
   * - `killed`: a scenario failed on a wrong verdict.
   * - `equivalent`: proved to give every request the same verdict.
   * - `invalid`: an error in the rules, which needs no scenario to be noticed.
   * - `inconclusive`: scenarios broke, as by a time-out, and none failed.
   */
  status: 'killed' | 'survived' | 'equivalent' | 'invalid' | 'inconclusive';
  killedBy?: string;
  reason?: string;
  example?: Example;
}

const SAME_VERDICTS = 'no possible request gets another verdict';
const WHY_EQUIVALENT: Partial<Record<Mutation, string>> = {
  'drop rule': 'the rules after it give the same verdict, and only the wording differs',
  'swap neighbours': 'no request that reaches both gets different verdicts from them',
  'drop condition': 'the requests that it keeps out get the same verdict from other rules',
  'negate condition': 'the requests that it sorts get the same verdict either way',
  'widen match': 'the further values cannot occur, or get the same verdict from other rules',
  'narrow match': 'the values left out cannot occur, or get the same verdict from other rules',
};

export async function judge(mutant: Mutant, tree: Tree, replay: Replay, run: Run): Promise<Judged> {
  const { kind, file, line } = mutant;
  const about = { kind, file, line, diff: diffOf(mutant, tree) };
  const text = applyMutant(mutant, tree);
  let suspects: Suspects;
  try {
    suspects = replay.suspects(file, text);
  } catch (error) {
    if (!(error instanceof LaceError)) throw error;
    return { ...about, status: 'invalid', reason: error.message };
  }

  let trouble: string | undefined;
  async function killerAmong(recordings: Recording[]): Promise<string | undefined> {
    for (const { location, name } of recordings) {
      const { status, message } = await run({ location, mutation: { file, text } });
      if (status === 'failed') return `${location} ${name}`;
      if (status === 'broken') trouble ??= `${location}: ${message}`;
    }
    return undefined;
  }

  let killedBy = await killerAmong(suspects.verdict);
  if (killedBy) return { ...about, status: 'killed', killedBy };
  const { equivalent, example } = compareRules(tree, new Map(tree).set(file, text));
  if (equivalent && suspects.verdict.length === 0) {
    return { ...about, status: 'equivalent', reason: WHY_EQUIVALENT[kind] ?? SAME_VERDICTS };
  }
  killedBy = await killerAmong(suspects.other);
  if (killedBy) return { ...about, status: 'killed', killedBy };
  return { ...about, status: trouble ? 'inconclusive' : 'survived', reason: trouble, example };
}
