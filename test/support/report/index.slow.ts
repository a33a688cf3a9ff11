// One run with every kind of result, and what each report makes of it. The page is read in Chromium.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { test } from 'node:test';
import { startBrowser } from '../../rig/browser';
import { Project, ROOT } from '../../rig/project';

const MARKUP = '<img src=//127.0.0.1:1/x> ]]> ]]>';
const FEATURE = `Feature: Who reads ${MARKUP}
  Some **prose**, <script>document.write('ran')</script>, ![a picture](http://127.0.0.1:1/x)
  and [a link](javascript:alert(1)).

  Background:
    Given a user bob
    And a repository web

  Rule: Strangers only read

    Example: a true table
      Then the policy for web is:
        | who | clone | create branch ${'long/'.repeat(12)}name | create tag v1 |
        | bob | yes   | no | no |

    Example: a wrong cell, and a table that is never reached
      Then the policy for web is:
        | who | clone | remove |
        | bob | no    | no     |
      And the policy for web is:
        | who   | clone |
        | admin | yes   |

    Example: the server's words
      Then bob can create user eve
      And response matches "]]> ]]>"

    Example: a door that is missing
      Then the policy for web is:
        | who       | clone using git | browse |
        | anonymous | yes             | yes    |

    Example: a step that crashes
      Then it crashes
`;
const STEPS = `require('${ROOT}/node_modules/@cucumber/cucumber').Then('it crashes', () => {
  throw new Error('\\x1b[31mred\\x00\\x07\\ud800 ]]\\x01> ]]> ]]>');
});`;

test('the reports of a run', async (t) => {
  const project = new Project(t, { 'features/a.feature': FEATURE, 'steps/crash.cjs': STEPS });
  const ruleset = project.ruleset(
    'simple',
    (rules) => `deny "${MARKUP}" [user exact bob] [operation exact useradd]\n${rules}`,
  );
  project.write({
    'ruleset/users/ivy/user.conf': 'real_name "Ivy"\n',
    'ruleset/global-hooks/update.py': '',
  });
  const git = (...args) =>
    execFileSync('git', ['-c', 'user.name=a', '-c', 'user.email=a@b', ...args], {
      cwd: ruleset,
      encoding: 'utf8',
      stdio: 'pipe',
    });
  for (const args of [['init'], ['add', '.'], ['commit', '-m', 'Rules']]) git(...args);
  const env = { ACL_RULESET: ruleset, ACL_CGIT_CGI: 'none', GITHUB_STEP_SUMMARY: 'summary' };
  const { status, stdout } = await project.cucumber([], env);
  assert.equal(status, 1, stdout);

  await t.test('a log has a line for each feature, then the failures and the verdict', () => {
    assert.match(stdout, /^✗ Who reads .*: 1 proved, 3 failed, 1 not tried\n/);
    assert.match(
      stdout,
      /Then bob can create user eve {2}# features\/a.feature:25\n.*refused it\n.*rules\/core.lace:1 .*\n.*CRIT/,
    );
    assert.match(
      stdout,
      /does not hold.*\nSkipped 1: cgit[^]*reports\/index.html.\n\n5 scenarios \(3 failed, 1 skipped, 1 passed\)\n17 steps \(3 failed, 3 skipped, 11 passed\)\n/,
    );
    assert.deepEqual(stdout.match(/(?<= at .*)[\w.]+(?=:\d+:\d+)/g), ['crash.cjs']);
    assert.doesNotMatch(stdout, /(?!\n)\p{Cc}/u);
  });

  await t.test('the summary for GitHub', () => {
    const summary = project.read('summary');
    assert.match(
      summary,
      /^## ❌ The policy does not hold[^]*Failures[^]*a.feature:25[^]*Not checked[^]*cgit/,
    );
    assert.doesNotMatch(summary, /<img|ivy/);
  });

  const open = await startBrowser(t);
  const { page, texts, browser } = await open(project.path('reports/index.html'));

  await t.test('the first screen', async () => {
    const [header] = await texts('header');
    const commit = git('rev-parse', '--short=12', 'HEAD').trim();
    assert.match(
      header,
      new RegExp(
        `A site with the simple policy .*does not hold .*on a private copy.* Commit ${commit} Tested .*\\d UTC Not checked Skipped 1: cgit.*global-hooks/update.py`,
      ),
    );
    assert.ok((await page.locator('#failures').boundingBox()).y < 300);
    assert.deepEqual(await texts('#untried li'), [
      'a door that is missing',
      'the policy for web is:',
      'response matches "]]> ]]>"',
    ]);
  });

  await t.test('each cell says what was found, and its rule is one click away', async () => {
    assert.deepEqual(await texts('article .policy td'), [
      ...['✓ yes', '✗ no', '✗ no'],
      ...['✓ yes wrong: should be no', '✗ no'],
      'not tried should be yes',
      ...['✓ yes', 'not tried should be yes'],
    ]);
    assert.deepEqual(await texts('article h4 .tag'), [
      'proved',
      'failed',
      'failed',
      'not tried',
      'could not be proved',
    ]);
    await page.locator('article td summary').first().click();
    assert.match((await texts('article .policy td'))[0], /allowed by rules\/core.lace:\d+/);
  });

  await t.test("users' and servers' text stays text, and nothing is fetched", async () => {
    assert.equal(await page.locator('script, img, a[href^="javascript"]').count(), 0);
    assert.deepEqual(await texts('article > p > strong'), ['prose']);
    assert.ok((await texts('#failures .why')).some((text) => text.includes(MARKUP)));
  });

  await t.test('a link to a person opens their entry', async () => {
    await page.locator('#groups summary', { hasText: 'Anyone with an account' }).first().click();
    await page.getByRole('link', { name: 'ivy' }).click();
    assert.match(
      (await texts('#people .entries > [open]'))[0],
      /^ivy Groups None Keys None Where May/,
    );
  });

  await t.test("a failure leads to its own place in the engineer's log, and back", async () => {
    const link = await page
      .locator('#failures .log')
      .nth(1)
      .evaluate(({ href }) => href);
    const log = await browser.newPage();
    await log.goto(link);
    await log.getByText("the server's words").first().waitFor();
    await log.getByText('a step that crashes').waitFor({ state: 'detached' });
    const [back] = await Promise.all([
      log.context().waitForEvent('page'),
      log.getByRole('link', { name: /^line \d+$/ }).click(),
    ]);
    assert.match(await back.locator(':target').innerText(), /bob can create user eve/);
  });

  await t.test('the contents stay in reach, and the keyboard shows its place', async () => {
    await page.locator('footer').scrollIntoViewIfNeeded();
    assert.ok((await page.getByRole('link', { name: 'Contents' }).boundingBox()).y >= 0);
    await page.keyboard.press('Tab');
    assert.match(
      await page.locator(':focus').evaluate((one) => getComputedStyle(one).outline),
      /solid 3px/,
    );
  });

  await t.test('junit.xml is well-formed', async () => {
    const view = await browser.newPage();
    const found = await view.evaluate((xml) => {
      const document = new DOMParser().parseFromString(xml, 'text/xml');
      return [...document.querySelectorAll('parsererror, failure')].map((one) => one.textContent);
    }, project.read('reports/junit.xml'));
    assert.equal(found.length, 3, `junit.xml is well-formed: ${found[0]}`);
    assert.ok(found[1].includes(MARKUP) && found[2].includes('red ]]> ]]> ]]>'));
  });

  await t.test(
    'a setting keeps real people off it, and rules that differ from their commit say so',
    async () => {
      project.write({ 'ruleset/users/joe/user.conf': 'real_name "Joe"\n' });
      await project.cucumber(['features/a.feature:11'], { ...env, ACL_ACCESS_TABLE: '0' });
      assert.doesNotMatch(
        project.read('reports/index.html') + project.read('reports/results.json'),
        /ivy|href="cucumber.html/,
      );
      assert.match(
        project.read('reports/index.html'),
        /as far as it was tried[^]*with changes that are not committed[^]*Left out 4/,
      );
    },
  );
});
