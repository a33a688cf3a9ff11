// The policy page in each of its states, from real runs, read in Chromium.
import assert from 'node:assert/strict';
import { cpSync, existsSync, renameSync } from 'node:fs';
import { test } from 'node:test';
import { startBrowser } from '../../rig/browser';
import { publicKey } from '../../rig/keys';
import { Project, ROOT } from '../../rig/project';
import { startServer } from '../../rig/server';

const FILES = {
  'features/doors.feature': `Feature: Doors
  Scenario: the administrator gets in
    Then admin can log in
  Scenario: a newcomer gets in
    Given a user ann
    Then ann can log in
`,
  'features/more/review.feature': `@review
Feature: Doubts
  Scenario: the administrator reads every key
    Then admin can clone gitano-admin
`,
  'other/set-up.feature': `Feature: Set-up
  Scenario: it cannot be set up
    Given a user ann
    And ann can create user eve
    Then eve can't log in
`,
};

test('each state of the page', async (t) => {
  const open = await startBrowser(t);
  const project = new Project(t, FILES);
  const read = () => open(project.path('reports/index.html'));
  async function run(args, env = {}) {
    const { stdout } = await project.cucumber([...args, '--parallel', '0'], env);
    return { stdout, ...(await read()) };
  }

  await t.test('a doubt stands apart, and is counted', async () => {
    const { texts } = await run([]);
    assert.match(
      (await texts('.verdict'))[0],
      /The policy holds, with 1 thing to look at .*: 2 proved, 1 to look at$/,
    );
    assert.deepEqual(await texts('#doubts h3'), ['the administrator reads every key to look at']);
    assert.deepEqual(await texts('article h2'), ['Doors']);
  });

  await t.test('one file holds only as far as it was tried', async () => {
    const { texts, stdout } = await run(['features/doors.feature']);
    assert.deepEqual(await texts('.verdict strong'), ['The policy holds as far as it was tried']);
    assert.deepEqual(await texts('#untried li'), ['Doubts features/more/review.feature']);
    assert.match(stdout, /Left out 1 feature that this run did not read: "Doubts"/);
  });

  await t.test('a failed set-up could not be proved', async () => {
    const { texts } = await run(['other/set-up.feature']);
    assert.deepEqual(await texts('.verdict strong'), ['The policy could not be proved']);
  });

  await t.test('shards join, and lead to their own logs', async () => {
    for (const [shard, path] of [
      ['1', 'features/doors.feature'],
      ['2', 'features/more'],
    ]) {
      await project.cucumber([path, '--parallel', '0'], { ACL_SITE_NAME: 'Acme <Ltd>' });
      renameSync(project.path('reports'), project.path(shard));
    }
    assert.equal((await project.cli(['report', '1', '2'])).status, 0);
    const { page, texts } = await read();
    assert.deepEqual(await texts('h1, .verdict strong'), [
      'Access policy Acme <Ltd>',
      'The policy holds, with 1 thing to look at',
    ]);
    const logs = await page
      .locator('footer .log')
      .evaluateAll((all) => all.map(({ href }) => href));
    assert.deepEqual(
      logs.map((url) => existsSync(new URL(url))),
      [true, true],
    );
  });

  const { settings } = await startServer(t);
  project.write({
    'features/more/review.feature':
      '@team\nFeature: Of another policy\n Scenario: x\n  Then admin can log in\n',
  });

  await t.test('it holds on a live server, which is named', async () => {
    const { texts } = await run(['features/doors.feature'], settings);
    assert.match(
      (await texts('header'))[0],
      /^Access policy 127.0.0.1 ✓ The policy holds 2 scenarios on the live server/,
    );
  });

  await t.test('a read-only run names what it skipped', async () => {
    const { texts, stdout } = await run(['features/doors.feature'], {
      ...settings,
      ACL_READ_ONLY: '1',
    });
    assert.match(
      (await texts('header'))[0],
      /as far as it was tried .* Gitano, read-only .* Nothing was created or pushed/,
    );
    assert.deepEqual(await texts('#untried li'), ['a newcomer gets in']);
    assert.match(
      stdout,
      /ACL_READ_ONLY=0 allows it.*\n {2}features\/doors.feature:4 a newcomer gets in\n/,
    );
  });
});

const CLAIMS = `Feature: House rules
  Scenario: the books
    Then as things stand, @contractors can't clone finance/* except finance/forecast
  Scenario: the libraries
    Then as things stand, in @libs exactly these people can:
      | force-push branch master   | no one   |
      | fast-forward branch master | @backend |
`;

test("Acme's claims and people", async (t) => {
  const open = await startBrowser(t);
  const project = new Project(t, { 'features/rules.feature': CLAIMS });
  cpSync(`${ROOT}/test/fixtures/acme/conf`, project.path('site/conf'), { recursive: true });
  project.write({ 'site/keydir/ext-akumar.pub': publicKey('ext-akumar') });
  const env = { ACL_RULESET: project.path('site') };
  await project.cucumber(['--parallel', '0'], env);
  const { page, texts } = await open(project.path('reports/index.html'));
  cpSync(project.path('reports'), project.path('shown'), { recursive: true });

  await t.test(
    'a claim opens on what it covered and tried, and a wrong row is marked',
    async () => {
      assert.deepEqual(await texts('article td.wrong'), ['@backend wrong']);
      assert.deepEqual(await texts('article td.people'), ['no one']);
      await page.locator('article .steps summary').first().click();
      assert.match(
        (await texts('article .why'))[0],
        /^Covered: 4 people .* Tried: ext-\w+ can't clone finance/,
      );
    },
  );

  await t.test(
    'the picture leads to a group, that to a person, and that to a repository',
    async () => {
      await page.locator('.picture').getByRole('link', { name: '@contractors' }).click();
      await page.locator('#groups').getByRole('link', { name: 'ext-akumar' }).click();
      assert.match(
        (await texts('#people .entries > [open]'))[0],
        /Groups @contractors Keys keydir\/ext-akumar.pub SHA256:/,
      );
      await page.locator('#people').getByRole('link', { name: 'svc/search' }).click();
      assert.match(
        (await texts('#repositories .entries > [open]'))[0],
        /^svc\/search .*branches under ext\/<who>\//,
      );
    },
  );

  await t.test('it prints on a few pages', async () => {
    await page.reload();
    const pages = (await page.pdf({ format: 'A4' })).toString('latin1').match(/\/Type \/Page\b/g);
    assert.ok(pages.length <= 4, `${pages.length} pages`);
  });

  await t.test('a shard that hides real people hides them in the joined page', async () => {
    await project.cucumber(['features/rules.feature:2'], { ...env, ACL_ACCESS_TABLE: '0' });
    assert.doesNotMatch(
      project.read('reports/index.html') + project.read('reports/results.json'),
      /\bext-|svc\//,
    );
    await project.cli(['report', 'shown', 'reports', '--out', 'joined.html']);
    assert.match(project.read('joined.html'), /does not hold/);
    assert.doesNotMatch(project.read('joined.html'), /ext-akumar|svc\//);
  });
});
