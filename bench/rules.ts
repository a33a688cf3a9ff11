import { lint as lintRules } from '../lace/analysis/lint';
import { compileSite } from '../lace/gitano';
import { POLICIES } from '../support/run/policies';
import { CLI, CUCUMBER } from '../test/rig/project';
import { median, round, seconds } from './measure';

/** The cost of a large ruleset, in which every other line is a rule that can be reached. */
export function lint() {
  const rows = {};
  for (const lines of [1000, 10_000]) {
    const pairs = Array.from(
      { length: lines / 2 },
      (_, n) =>
        `define p${n} repository prefix p${n}/\nallow r p${n} [group exact g${n}] [ref prefix refs/heads/]\n`,
    );
    const tree = new Map([['rules/core.lace', pairs.join('')]]);
    const time = (work) =>
      round(
        median(
          [1, 2, 3, 4, 5].map(() => {
            const began = performance.now();
            work();
            return performance.now() - began;
          }),
        ),
      );
    rows[`${lines} lines`] = {
      'compile and decide, ms': time(() => compileSite(tree).decide({ operation: 'read' })),
      'lint, ms': time(() => lintRules(tree)),
    };
  }
  return rows;
}

export async function mutate() {
  const rows = {};
  for (const policy of POLICIES) {
    const plain = await seconds(process.execPath, [CUCUMBER], { ACL_POLICY: policy });
    const mutated = await seconds(process.execPath, [CLI, 'mutate', '--policy', policy]);
    rows[policy] = {
      'plain run, s': round(plain),
      'mutate, s': round(mutated),
      ratio: round(mutated / plain),
    };
  }
  return rows;
}
