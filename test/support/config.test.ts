import assert from 'node:assert/strict';
import { test } from 'node:test';
import { feature, Project, ROOT } from '../rig/project';

const REQUIRE = `import { createRequire } from 'node:module';
const require = createRequire('${ROOT}/');
require('${ROOT}/support/typescript.cjs');
`;
const config = (exported) =>
  `${REQUIRE}const { configure } = require('${ROOT}/support/config');\nexport default ${exported};\n`;

test('in a project of ES modules with its own World, natural steps pass and a failure is not retried away', async (t) => {
  const project = new Project(t, {
    'package.json': '{ "type": "module" }',
    'cucumber.mjs': config('configure({ retry: 1 }).default'),
    'features/world.js': `${REQUIRE}const { setWorldConstructor } = await Promise.resolve(require('@cucumber/cucumber'));
      setWorldConstructor(class { session = 'ours'; });`,
    'features/steps.mjs': `${REQUIRE}const { Then } = require('@cucumber/cucumber');
      const { aclWorld } = require('${ROOT}/support/gherkin/own-world');
      const assert = require('node:assert');
      let tries = 0;
      Then('both worlds are whole', function () {
        assert.deepEqual([this.session, aclWorld(this).ledger.present('group')], ['ours', ['devs', 'web']]);
      });
      Then('the door is shut', () => assert.ok(tries++ > 0, 'It is open.'));`,
    'features/a.feature': feature(
      [
        'a user "bob"',
        'a repository web',
        "a group 'devs'",
        '"bob" can not create branch main in "web"',
        'bob is in group web',
        'the policy for web is:\n| who | Create Branch main |\n| bob | yes |',
        'both worlds are whole',
      ],
      'the door is shut',
    ),
  });
  const { status, stdout, output } = await project.cucumber(['--config', 'cucumber.mjs']);
  assert.equal(status, 1, output);
  assert.match(
    stdout,
    /a\.feature:13\n.*It is open\.\n +at .*steps\.mjs:\d+.*\n\n.*Remove --retry[^]*2 scenarios \(1 failed, 1 passed\)/,
  );
  assert.match(
    project.read('reports/junit.xml'),
    /failures="1"[^]*never retried away[^]*It is open/,
  );
});

test('a run that cannot start says why, in place of the older page', async (t) => {
  const project = new Project(t, {
    'typo.mjs': config("configure({ rulesets: '.' }).default"),
    'whole.mjs': config('configure()'),
    'features/a.feature': feature('a user ann'),
    'unparsed.feature': `${feature('a user ann')}then ann can log in\n`,
    'prose.feature': 'Feature: f\nScenario s\nGiven a user ann\n',
  });
  for (const [args, reason] of [
    [['--config', 'typo.mjs'], /no option .*rulesets.*did you mean ruleset\?/],
    [['--config', 'whole.mjs'], /export default configure\(.*\)\.default/],
    [['--tags', '@a or'], /Tag expression .* could not be parsed/],
    [['unparsed.feature'], /unparsed\.feature.*then ann can log in/],
    [['prose.feature'], /prose\.feature:2: Gherkin reads/],
  ]) {
    project.write({ 'reports/index.html': 'green', summary: '' });
    const { status, stderr } = await project.cucumber(args, { GITHUB_STEP_SUMMARY: 'summary' });
    assert.equal(status, 1);
    for (const text of [stderr, project.read('reports/index.html'), project.read('summary')])
      assert.match(text, reason);
    assert.equal(project.read('summary').match(/Nothing was tested/g).length, 1);
  }
});

test('a dry run fails on an undefined step or heading, and offers the nearest', async (t) => {
  const project = new Project(t, {
    'bad.feature': feature(
      'ann can clon web',
      'the policy for web is:\n| who | clon |\n| ann | no |',
    ),
    'good.feature': feature('ann can clone web'),
  });
  const bad = await project.cucumber(['--dry-run', 'bad.feature', '--format', 'summary']);
  assert.equal(bad.status, 1);
  assert.match(bad.stdout, /did you mean "clone"/);
  assert.match(project.read('reports/junit.xml'), /did you mean "ann can clone web"/);
  assert.match(
    bad.stderr,
    /bad.feature:3: .*did you mean "ann can clone web"[^]*reports\/index.html/,
  );
  assert.equal((await project.cucumber(['--dry-run', 'good.feature'])).status, 0);
  assert.match(project.read('reports/index.html'), /Nothing was tested[^]*this is a dry run/);
});
