import assert from 'node:assert/strict';
import { test } from 'node:test';
import { engine } from '../../../../lib/gitano';
import { areProvedSame, firstDifference } from '../../../../lib/model/differences';
import { unreachable } from '../../../../lib/model/unreachable';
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

test('a rule on mail decides no request, and is neither unreachable nor idle', async () => {
  const open = (rules) =>
    engine.openSite(new Map([['rules/core.lace', `default deny "No"\n${rules}`]]));
  const [mail, never] = [
    'allow "Mail" [operation exact multimail]\n',
    'allow "Never" [operation exact nothing]\n',
  ];
  const site = await open(mail + never);
  assert.deepEqual(
    unreachable(site, engine.mutator.rules(site)).map(({ line }) => line),
    [3],
  );
  assert.equal(areProvedSame(await firstDifference(site, await open(never))), false);
  assert.equal(areProvedSame(await firstDifference(site, await open(mail))), true);
});
