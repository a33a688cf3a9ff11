import { lintSite } from '../lib/gitano/lint';
import { lintGitolite } from '../lib/gitolite/lint';
import { POLICIES } from '../support/run/policies';
import { CLI, CUCUMBER } from '../test/rig/project';
import { median, round, seconds } from './measure';

const times = (count, make) => Array.from({ length: count }, (_, n) => make(n));
const core = (...lines) => new Map([['rules/core.lace', lines.flat().join('\n')]]);

/** Each gives a site of a certain size, and has the two sizes to try. */
const SITES = {
  'rules, each with a definition': [
    (size) =>
      core(
        times(
          size,
          (n) =>
            `define p${n} repository prefix p${n}/\nallow r p${n} [group exact g${n}] [ref prefix refs/heads/]`,
        ),
      ),
    500,
    4000,
  ],
  'rules that share one anyof as wide': [
    (size) =>
      core(
        `define some anyof ${times(size, (n) => `[user exact u${n}]`).join(' ')}`,
        times(size, (n) => `allow r some [repository exact r${n}]`),
      ),
    100,
    800,
  ],
  'nested groups': [
    (size) =>
      new Map([
        ...core('default deny'),
        ...times(size, (n) => [`groups/g${n}.conf`, `subgroups["*"] "g${n + 1}"`]),
      ]),
    1000,
    8000,
  ],
  'files that each include the next twice': [
    (size) =>
      new Map([
        ...core('default deny', 'include global:f0'),
        ...times(size, (n) => [
          `rules/f${n}.lace`,
          `include global:f${n + 1}\n`.repeat(n + 1 < size ? 2 : 0),
        ]),
      ]),
    20,
    31,
  ],
  'Gitolite repositories, for 300 users': [
    (size) => {
      const groups = times(30, (n) => `@g${n} = ${times(10, (m) => `u${n}-${m}`).join(' ')}`);
      const blocks = times(
        size,
        (n) => `repo r${n}\nRW+ = u${n % 30}-0\n- master$ = @all\nRW = @g${n % 30}\nR = @all`,
      );
      return new Map([['conf/gitolite.conf', [...groups, ...blocks].join('\n')]]);
    },
    125,
    1000,
  ],
};

export async function lint() {
  const rows = {};
  for (const [name, [make, ...sizes]] of Object.entries(SITES)) {
    for (const size of sizes) {
      const [tree, taken] = [make(size), []];
      while (taken.length < 3) {
        const began = performance.now();
        await (tree.has('rules/core.lace') ? lintSite(tree) : lintGitolite(tree, {}));
        taken.push(performance.now() - began);
      }
      rows[`${size} ${name}`] = { 'lint, ms': round(median(taken), 0) };
    }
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
