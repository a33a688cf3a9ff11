import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { test } from 'node:test';
import { copyAcme } from '../../rig/init';
import { Project, ROOT } from '../../rig/project';

const ACME = `${ROOT}/test/fixtures/acme`;

/** The one step of each scenario, with any table below it. */
const stepsIn = (file) =>
  readFileSync(`${ACME}/${file}`, 'utf8')
    .split(/Scenario:.*\s+Then /)
    .slice(1)
    .map((step) => step.trim());

const CAUSES = [
  /ext-lwei can clone finance\/forecast\n +allowed by conf\/gitolite.conf:81 /,
  /achen can create tag v in svc\/auth\n.*\n +and 7 more in @backend .*, in 12 repositories/,
  /achen could force-push branch master in people\/achen\/\S+ \(a repository to come, made by achen\)/,
  /renovate can start a push to svc\//,
  /ijohnson can't force-push branch master\w+ in web\//,
  /oadeyemi can fast-forward branch master in gitolite-admin, changing conf\/teams\/mobilerepos.conf/,
  /a new member of @releasemgrs could clone lib\//,
  /anonymous can clone docs\/\w+ using git[^]*docs\/handbook/,
  /swilson has the key keydir\/\S*swilson.pub\s+swilson can log in/,
  /no group @contracters; did you mean @contractors\?/,
  /finanse\/\* covers no repository.*; did you mean finance\/\*\?/,
];

test('what holds at Acme passes, and what it wrongly believes fails with a real case', async (t) => {
  const project = new Project(t);
  const untrue = stepsIn('untrue.feature');
  assert.equal(untrue.length, CAUSES.length);
  await project.check(
    [
      ...stepsIn('true.feature').map((step) => [step]),
      ...untrue.map((step, at) => [step, CAUSES[at]]),
      [
        "@contractors can't read finance/* except finance/forecast",
        /in 3 steps\s+1\. cwright creates .*:115 .*\s+2\. cwright gives ext-\w+ the role \w+ in finance\/scratch\/[^]*write "@contractors except its \w+ and its \w+", or begin with "as things stand,"/,
      ],
    ],
    { ACL_RULESET: copyAcme(project) },
  );
  assert.match(
    project.read('reports/results.json'),
    /41 people, \d+ to come and the public × 23 repositories; [1-9]\d* tried/,
  );
});
