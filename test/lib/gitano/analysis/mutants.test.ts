import assert from 'node:assert/strict';
import { test } from 'node:test';
import { mutantsOf } from '../../../../lib/gitano/analysis/mutants';
import { applyMutant } from '../../../../lib/model/mutant';
import { compileSite } from '../../../../lib/gitano/vocabulary';

test('mutants of each kind', () => {
  const tree = new Map([['rules/core.lace', 'define a ref prefix x/\nallow r a !a\ndeny s']]);
  const mutants = mutantsOf(compileSite(tree).program, tree).map(
    (mutant) => `${mutant.kind}: ${applyMutant(mutant, tree).replaceAll('\n', '; ')}`,
  );
  for (const expected of [
    'widen match: define a ref prefix x; allow r a !a; deny s',
    'narrow match: define a ref exact x/; allow r a !a; deny s',
    'flip verdict: define a ref prefix x/; deny r a !a; deny s',
    'drop condition: define a ref prefix x/; allow r !a; deny s',
    'negate condition: define a ref prefix x/; allow r a a; deny s',
    'drop rule: define a ref prefix x/; deny s',
    'swap neighbours: define a ref prefix x/; deny s; allow r a !a',
  ]) {
    assert.ok(mutants.includes(expected), expected);
  }
});
