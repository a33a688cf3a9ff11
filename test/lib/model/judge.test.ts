// Claims on generated sites, held to brute force. SEED=7 SITES=1000 CLAIMS=2 tries others.

import assert from 'node:assert/strict';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { test } from 'node:test';
import fc from 'fast-check';
import { GitanoSite } from '../../../lib/gitano/site';
import { openGitoliteSite } from '../../../lib/gitolite/site/open';
import { compareWithBruteForce } from '../../rig/generated/brute-force';
import { claimsOver, PEOPLE } from '../../rig/generated/claims';
import { gitanoSites } from '../../rig/generated/gitano';
import { gitanoWorld } from '../../rig/generated/gitano-world';
import { gitoliteSites } from '../../rig/generated/gitolite';
import { gitoliteWorld } from '../../rig/generated/gitolite-world';

const [seed, numRuns] = [Number(process.env.SEED ?? 1), Number(process.env.SITES ?? 24)];
const CLAIMS = Number(process.env.CLAIMS ?? 4);
/** A claim about a role that no rule there names is refused as a mistake. */
const WILD_WRITERS = /^repo (w\/|@all).*\n(\s.*\n)*?\s.*WRITERS/m;
const ACTIONS = [
  'read',
  'read',
  'start-push',
  'create',
  'fast-forward',
  'force-push',
  'force-push',
  'delete',
  'edit-file',
];

function checkTally(t, tally) {
  t.diagnostic(JSON.stringify(tally));
  for (const outcome of ['true', 'untrue', 'open'])
    assert.ok(tally[outcome] > 0, `No claim was ${outcome}`);
}

test(`claims on ${numRuns} Gitolite sites of seed ${seed} agree with real Gitolite in every state`, async (t) => {
  const tally = {};
  for (const [at, files] of fc.sample(gitoliteSites, { seed, numRuns }).entries()) {
    const home = mkdtempSync(`${tmpdir()}/world-`);
    const world = gitoliteWorld(files, home);
    const site = await openGitoliteSite(files, { gitoliteRc: world.rc });
    try {
      const claims = claimsOver(
        Object.keys(world.people),
        Object.keys(world.repositories),
        ACTIONS,
      ).filter(
        ({ people, repositories }) => !people.includes('its ') || repositories.startsWith('w/'),
      );
      for (const claim of fc.sample(claims, { seed: seed * numRuns + at, numRuns: CLAIMS }))
        if (!claim.people.includes('WRITERS') || WILD_WRITERS.test(world.text))
          await compareWithBruteForce(site, world, claim, tally);
    } finally {
      site.close();
      rmSync(home, { recursive: true });
    }
  }
  checkTally(t, tally);
});

test(`claims on ${numRuns} Gitano sites of seed ${seed} agree with Lace in every state`, async (t) => {
  const tally = {};
  for (const [at, files] of fc.sample(gitanoSites, { seed, numRuns }).entries()) {
    const [world, site] = [gitanoWorld(files), new GitanoSite(files)];
    const people = [...Object.keys(PEOPLE), 'its project.owner'];
    const claims = claimsOver(people, Object.keys(world.repositories), [
      ...ACTIONS,
      'remove-repository',
    ]).map((claim) =>
      // An administrator would go against every such claim.
      claim.sense === 'no one except'
        ? { ...claim, people: `@gitano-admin; ${claim.people}` }
        : claim,
    );
    for (const claim of fc.sample(claims, { seed: seed * numRuns + at, numRuns: CLAIMS }))
      await compareWithBruteForce(site, world, claim, tally);
  }
  checkTally(t, tally);
});
