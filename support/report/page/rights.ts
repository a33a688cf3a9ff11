// What someone may do, in words. Each line opens on the rule that allows it.

import { isDirect, type Rights, type Tick } from '../../../lib/model/fold';
import { groupBy, inWords } from '../../../lib/model/lists';
import { html, type Content, type Html } from '../text';

/** For each of the model's moves. */
const MOVE_WORDS = ['create', 'push', 'rewrite', 'delete'];

export interface RightsRow {
  heading: Content;
  /** They come to the same, by different rules. With several, each says where it holds. */
  cases: { rights: Rights; where?: () => Content }[];
}

/** A browser is slow to open a page with very many folds. */
type RuleStyle = 'folded' | 'beside' | 'none';

interface Line {
  words: Content;
  /** The rule behind each verb. */
  rules: [verb: string, rule: string][];
}

export function rightsTable(
  heading: string,
  rows: RightsRow[],
  ruleStyle: RuleStyle = 'folded',
): Html {
  if (rows.length === 0) return html`<p>No access.</p>`;
  const row = ({ heading, cases }: RightsRow): Html =>
    html`<tr>
      <th>${heading}</th>
      <td>${cellOf(cases, ruleStyle)}</td>
    </tr>`;
  return html`<table class="rights">
    <tr>
      <th>${heading}</th>
      <th>May</th>
    </tr>
    ${rows.map(row)}
  </table>`;
}

function cellOf(cases: RightsRow['cases'], ruleStyle: RuleStyle): Content {
  const all = cases.map(({ rights, where }) => ({ lines: linesOf(rights), where }));
  if (!all[0]?.lines.length) return 'nothing';
  return all[0].lines.map(({ words, rules }, at) => {
    if (ruleStyle === 'none' || rules.length === 0) return html`<div>${words}</div>`;
    if (ruleStyle === 'beside')
      return html`<div>${words}<small>${rulesOf({ words, rules }).join('; ')}</small></div>`;
    const reasons = groupBy(all, ({ lines }) => rulesOf(lines[at]).join());
    const why = reasons.map((same) => {
      const places =
        reasons.length > 1 && same.map(({ where }, index) => [index > 0 && ', ', where?.()]);
      return html`<p>${places && [places, ': ']}${rulesOf(same[0].lines[at]).join('; ')}</p>`;
    });
    return html`<details>
      <summary>${words}</summary>
      ${why}
    </details>`;
  });
}

function rulesOf(line: Line | undefined): string[] {
  const byRule = groupBy(line?.rules ?? [], ([, rule]) => rule);
  return byRule.map(
    (same) => (byRule.length > 1 ? `to ${inWords(same.map(([verb]) => verb))}, ` : '') + same[0][1],
  );
}

const marked = (words: string, tick: Tick): string =>
  isDirect(tick) ? words : `${words} (indirectly)`;

function linesOf({ read, startPush, lines, also }: Rights): Line[] {
  const plain = (words: string, tick?: Tick): Line[] =>
    tick ? [{ words: marked(words, tick), rules: [[words, tick.rule ?? '']] }] : [];
  const moves = lines.map(({ refs, ticks }): Line => {
    const rules = MOVE_WORDS.flatMap((verb, at): Line['rules'] => {
      const tick = ticks[at];
      return tick ? [[marked(verb, tick), tick.rule ?? '']] : [];
    });
    return { words: `${rules.map(([verb]) => verb).join(', ') || 'not change'}: ${refs}`, rules };
  });
  // What is not listed is refused, but "other refs" needs each line above it.
  while (moves.at(-1)?.rules.length === 0) moves.pop();
  return [
    ...plain('read', read),
    ...plain('start a push', startPush),
    ...moves,
    ...also.flatMap(({ actions, tick }) => plain(actions, tick)),
  ];
}
