// A run on Acme with two leaks, as its terminal and its page tell them.
import assert from 'node:assert/strict';
import { cpSync } from 'node:fs';
import { test } from 'node:test';
import { startBrowser } from '../../rig/browser';
import { openInFirefox } from '../../rig/firefox';
import { keydir } from '../../rig/keys';
import { Project, ROOT } from '../../rig/project';

const FEATURE = String.raw`Feature: House rules
  Guard mobilerepos\.conf$, svc/*, web/*, and lib/*.

  Scenario: contractors
    Then as things stand, @contractors can't read finance/forecast
    And @contractors can't read gitolite-admin
  Scenario: one contractor
    Then ext-lwei can't clone finance/forecast
  Scenario: history
    Then no one can rewrite history in finance/ledger
  Scenario: infrastructure
    Then @contractors can't clone infra/dns over ssh
    And @contractors can't clone infra/k8s over ssh
`;

test('a red page leads with the leak', async (t) => {
  const project = new Project(t, { 'features/rules.feature': FEATURE });
  cpSync(`${ROOT}/test/fixtures/acme/conf`, project.path('conf'), { recursive: true });
  project.write(keydir('ext-lwei', 'cwright'));
  const env = { ACL_RULESET: '.', ACL_POLICY: 'acme' };
  const { stdout, output } = await project.cucumber(['--parallel', '0'], env);

  await t.test('the terminal tells one leak once, and each note once', () => {
    assert.deepEqual(stdout.match(/^\d+\) \w+/gm), ['1) contractors', '2) history'], output);
    assert.match(stdout, /breaks 1 more claim:\n +Then ext-lwei can't clone .*rules.feature:8\n/);
    assert.match(stdout, /\nCut off 1 step/);
    assert.equal(output.match(/assumed rc file/g).length, 1);
  });

  const { page, texts } = await (await startBrowser(t))(project.path('reports/index.html'));

  await t.test('the first screen has who, where, the rule and the chain', async () => {
    const [read, rewrite, ...rest] = await texts('#failures > li');
    assert.match(
      read,
      /^ext-lwei can read finance\/forecast .*conf:81 R = @data ext-lwei .*“ext-lwei can't/,
    );
    assert.match(rewrite, /in 2 steps .*refs\/replace.*conf:77 .* force-pushes .*conf:77/);
    assert.deepEqual(rest, []);
    const { y, height } = await page.locator('#failures').boundingBox();
    assert.ok(y + height < 720);
    assert.equal((await texts('body'))[0].match(/ext-lwei can read/g).length, 1);
  });

  await t.test(
    'the heading names the site, and warnings and untried claims are in view',
    async () => {
      assert.match(
        (await texts('header'))[0],
        /^Access policy acme .* a stock server refuses this/,
      );
      assert.deepEqual(await texts('#untried li'), ["@contractors can't read gitolite-admin"]);
    },
  );

  await t.test('the leak is marked in the picture and in the entries', async () => {
    const cells = page.locator('.picture tr', { hasText: '@contractors' }).locator('td:has(.leak)');
    assert.deepEqual(await cells.evaluateAll((all) => all.map(({ dataset }) => dataset.label)), [
      '@finrepos',
    ]);
    assert.deepEqual(await texts('#repositories summary:has(.leak)'), [
      '@finrepos 4 repositories leak',
      'finance/forecast leak',
      'finance/ledger leak',
    ]);
    assert.ok((await texts('#people summary:has(.leak)')).includes('ext-lwei leak'));
  });

  await t.test('a description is as written', async () => {
    assert.ok((await texts('article > p')).includes(FEATURE.split('\n')[1].trim()));
  });

  await t.test('a printed page says how to get the entries', async () => {
    assert.equal(await page.locator('.printed').isVisible(), false);
    await page.emulateMedia({ media: 'print' });
    assert.equal(await page.locator('.printed').isVisible(), true);
    await page.emulateMedia({ media: 'screen' });
  });

  await t.test('a claim leads to the case that was tried, a name, and a claim again', async () => {
    const target = page.locator(':target');
    const claim = page.locator('.steps details', {
      hasText: /And\s+@contractors can't clone infra\/k8s/,
    });
    await claim.locator('summary').click();
    assert.match(await claim.innerText(), /refused by no rule/);
    await claim.getByRole('link', { name: /can't clone infra\/dns/ }).click();
    await target.getByRole('link', { name: 'infra/dns' }).click();
    assert.deepEqual(await texts('.entries > [open] > summary'), ['infra/dns']);
    await target.getByRole('link', { name: 'infrastructure' }).click();
    assert.match(await target.innerText(), /^Then @contractors can't clone infra\/dns/);
  });

  await t.test('in Firefox too, a link opens its fold', async (t) => {
    const evaluate = await openInFirefox(t, project.path('reports/index.html'));
    const opened = "document.querySelector('.entries > [open] > summary')?.innerText.trim()";
    assert.equal(await evaluate(opened), undefined);
    await evaluate(`new Promise((resolve) => {
      onhashchange = () => resolve();
      document.querySelector('#failures a').click();
    })`);
    assert.equal(await evaluate(opened), 'ext-lwei leak');
  });
});
