// Rulesets with the verdicts that Lace 1.4 gave them.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { test } from 'node:test';
import { compile, LaceError } from '../../../../lib/gitano/lace';

const cases = readFileSync(`${__dirname}/../../../fixtures/lace-cases.jsonl`, 'utf8')
  .trim()
  .split('\n')
  .map((line) => JSON.parse(line));

test('agrees with Lace 1.4 on every recorded case', () => {
  assert.equal(cases.length, 200);
  for (const { sources, compiles, decisions } of cases) {
    const label = JSON.stringify(sources);
    const build = () => compile('core', (name) => sources[name]);
    if (!compiles) {
      assert.throws(build, LaceError, label);
      continue;
    }
    const rules = build();
    for (const { facts, effect, reason } of decisions) {
      if (effect === 'error') {
        assert.throws(() => rules.decide(facts), LaceError, label);
      } else {
        const decision = rules.decide(facts);
        assert.deepEqual([decision.effect, decision.reason], [effect, reason], label);
      }
    }
  }
});
