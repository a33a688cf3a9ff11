// What `mutate --extra-allows` finds of the written features, worked out on the model alone.
import assert from 'node:assert/strict';
import { join } from 'node:path';
import { test } from 'node:test';
import { suppositionsFor } from '../../../../lib/cli/features/suppositions';
import { mutator } from '../../../../lib/gitano/mutator';
import { GitanoSite } from '../../../../lib/gitano/site';
import {
  anyFacts,
  callersFor,
  EVERY_OPERATION,
  mayHold,
} from '../../../../lib/gitano/site/any-query';
import { anyOwnRules, supposedLines } from '../../../../lib/gitano/site/own-rules';
import { allowedBy } from '../../../../lib/model/checks';
import { firstDifference } from '../../../../lib/model/differences';
import { differ } from '../../../../lib/model/logic/formula';
import { open } from '../../../../lib/model/logic/variable';
import { applyMutant, diffOf } from '../../../../lib/model/mutant';
import { InvalidRules } from '../../../../lib/model/site';
import { openCheckout } from '../../../../support/servers';
import { faultOf, stepsIn, textsOf } from '../../../rig/described';
import { ROOT } from '../../../rig/project';

/** Undefined for a mutant that is an error in the rules. */
function siteWith(original, mutant) {
  try {
    const { files } = original;
    const site = new GitanoSite(new Map(files).set(mutant.file, applyMutant(mutant, files)));
    return mutator.errorIn(original, site) ? undefined : site;
  } catch (error) {
    if (!(error instanceof InvalidRules)) throw error;
  }
}

/** Whether Lace gives every query the same answer, under any own rules. It is far quicker than comparing every route. */
function answerAlike(original, site) {
  const sameFor = (operation, caller) => {
    const facts = anyFacts(original.checkout.rules, operation, caller);
    const allowed = [original, site].map(({ checkout: { rules } }) =>
      allowedBy([rules.check(facts, supposedLines(anyOwnRules(open), operation, rules))]),
    );
    return !mayHold(differ(...allowed));
  };
  return EVERY_OPERATION.every((one) => callersFor(one).every((caller) => sameFor(one, caller)));
}

for (const [folder, least] of [
  ['rulesets/delegated', 100],
  ['test/fixtures/college', 99.4],
])
  test(`the features written for ${folder} kill ${least}% of its mutants`, async (t) => {
    const original = new GitanoSite(openCheckout(join(ROOT, folder)).files);
    const steps = await stepsIn(await textsOf(original, [], suppositionsFor(original)));
    for (const step of steps) assert.equal(await faultOf(original, step), undefined, step.text);

    // What finds one mutant often finds the next, so it moves to the front.
    async function isNoticed(site) {
      for (const [at, step] of steps.entries())
        if (await faultOf(site, step)) return steps.unshift(...steps.splice(at, 1));
      return false;
    }

    const [killed, survivors] = [[], []];
    for (const mutant of mutator.mutants(original, true)) {
      const site = siteWith(original, mutant);
      const diff = diffOf(mutant, original.files);
      // A repository's own rules may use a name that the site only defines.
      if (!site || (!/^-define/m.test(diff) && answerAlike(original, site))) continue;
      if (await isNoticed(site)) killed.push(diff);
      else if ((await firstDifference(original, site)).witnesses.length > 0) survivors.push(diff);
    }
    const score = (100 * killed.length) / (killed.length + survivors.length);
    t.diagnostic(`${killed.length} killed, and ${survivors.length} survived`);
    assert.ok(
      score >= least,
      `${killed.length} were killed. These survived:\n${survivors.join('\n\n')}`,
    );
    assert.ok(killed.length > 100);
  });
