// What is written for random sites must hold on them. RUNS and SEED try more, or others.

import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { withSite } from '../../../../lib/cli/versions';
import { SERVERS } from '../../../../support/servers';
import { blemishesIn, firstUntrue, stepsIn, textsOf } from '../../../rig/described';
import { gitanoSites } from '../../../rig/generated/gitano';
import { gitoliteSites } from '../../../rig/generated/gitolite';
import { init } from '../../../rig/init';
import { Project } from '../../../rig/project';

const [numRuns, seed] = [Number(process.env.RUNS ?? 3), Number(process.env.SEED ?? 1)];

for (const [kind, sites] of [
  [SERVERS.gitolite, gitoliteSites],
  [SERVERS.gitano, gitanoSites],
]) {
  test(`on random ${kind.title} sites, each written step holds and is well set out`, async () => {
    let exactRows = 0;
    const property = fc.asyncProperty(sites, (files) =>
      withSite({ kind, files }, undefined, async (site) => {
        const texts = await textsOf(site, await kind.engine().lint(files));
        assert.equal(await firstUntrue(site, texts), undefined);
        assert.deepEqual(blemishesIn(texts), []);
        const exact = (await stepsIn(texts)).filter(({ text }) =>
          text.includes('exactly these people'),
        );
        exactRows += exact.flatMap(({ table }) => table).length;
      }),
    );
    await fc.assert(property, { seed, numRuns, endOnFailure: true });
    assert.ok(exactRows > 8 * numRuns, `only ${exactRows} rows were written`);
  });

  test(`after init on a random ${kind.title} site, the suite passes`, async (t) => {
    for (const files of fc.sample(sites, { seed, numRuns: Number(process.env.REAL_RUNS ?? 1) })) {
      const project = new Project(
        t,
        Object.fromEntries([...files].map(([path, text]) => [`ruleset/${path}`, text])),
      );
      await init(project);
      const { status, output } = await project.cucumber([], {}, { cwd: project.path('ruleset') });
      assert.equal(status, 0, `${files.get(kind.mainFile)}\n${output}`);
      assert.match(output, /^\d\d+ scenarios \(\d+ passed\)/m);
    }
  });
}
