// What `mutate --extra-allows` finds of the written features, worked out on the model alone.
import assert from 'node:assert/strict';
import { join } from 'node:path';
import { test } from 'node:test';
import { GitanoSite } from '../../../../lib/gitano/model';
import { mutator } from '../../../../lib/gitano/mutator';
import { uniqueBy } from '../../../../lib/model/lists';
import { applyMutant, diffOf } from '../../../../lib/model/mutant';
import { isAgainst } from '../../../../lib/model/sets-judge';
import { InvalidRules } from '../../../../lib/model/site';
import { openCheckout } from '../../../../support/servers';
import { claimsIn, judged, textsOf } from '../../../rig/described';
import { ROOT } from '../../../rig/project';
import { staged } from '../../../rig/staged';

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

/** What finds one mutant often finds the next, so it moves to the front. */
const toFront = (all, at) => at >= 0 && all.unshift(...all.splice(at, 1));

for (const [folder, least] of [
  ['rulesets/delegated', 100],
  ['test/fixtures/college', 99.4],
])
  test(`the features written for ${folder} kill ${least}% of its mutants`, async (t) => {
    const original = new GitanoSite(openCheckout(join(ROOT, folder)).files);
    const claims = await claimsIn(await textsOf(original));
    const all = [];
    for (const claim of claims) {
      const { cases, fault } = await judged(original, claim);
      assert.equal(fault, undefined, claim.text);
      all.push(...cases.map((one) => ({ ...one, claim })));
    }
    // One case for each person, action and deciding rule finds most mutants, and quickly.
    const known = uniqueBy(all, ({ claim, person, action: { name, ref, target }, verdict }) =>
      [
        claim.scene[0]?.docString,
        claim.scene.at(-1)?.docString,
        person.name,
        name,
        ref,
        target,
        verdict.decidedBy,
      ].join(),
    );

    async function isNoticed(site) {
      const at = known.findIndex((one) =>
        isAgainst({ ...one, verdict: staged(site, one.claim.scene).verdictOn(one) }),
      );
      if (toFront(known, at)) return true;
      // New rules may split people, names or refs in new ways.
      for (const [at, claim] of claims.entries())
        if ((await judged(site, claim)).fault) return toFront(claims, at);
      return false;
    }

    const [killed, survivors] = [[], []];
    for (const mutant of mutator.mutants(original, true)) {
      const site = siteWith(original, mutant);
      if (!site || (await mutator.compare(original, site)).equivalent) continue;
      ((await isNoticed(site)) ? killed : survivors).push(diffOf(mutant, original.files));
    }
    const score = (100 * killed.length) / (killed.length + survivors.length);
    t.diagnostic(`${killed.length} killed, and ${survivors.length} survived`);
    assert.ok(score >= least, `These survived:\n${survivors.join('\n\n')}`);
    assert.ok(killed.length > 100);
  });
