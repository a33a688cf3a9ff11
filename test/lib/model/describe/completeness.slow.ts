// What `mutate --extra-allows` finds of the written features, worked out on the model alone.
import assert from 'node:assert/strict';
import { join } from 'node:path';
import { test } from 'node:test';
import { mutator } from '../../../../lib/gitano/mutator';
import { GitanoSite } from '../../../../lib/gitano/site';
import { firstDifference } from '../../../../lib/model/differences';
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

for (const [folder, least] of [
  // Those that survive here show only under a repository's own rules, and only describe --check sees them.
  ['rulesets/delegated', 84],
  // Here most need a newcomer in two groups, whom a claim "as things stand" does not cover.
  ['test/fixtures/college', 84],
])
  test(`the features written for ${folder} kill ${least}% of its mutants`, async (t) => {
    const original = new GitanoSite(openCheckout(join(ROOT, folder)).files);
    const steps = await stepsIn(await textsOf(original));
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
      if (!site || (await firstDifference(original, site)).witnesses.length === 0) continue;
      ((await isNoticed(site)) ? killed : survivors).push(diffOf(mutant, original.files));
    }
    const score = (100 * killed.length) / (killed.length + survivors.length);
    t.diagnostic(`${killed.length} killed, and ${survivors.length} survived`);
    assert.ok(
      score >= least,
      `${killed.length} were killed. These survived:\n${survivors.join('\n\n')}`,
    );
    assert.ok(killed.length > 100);
  });
