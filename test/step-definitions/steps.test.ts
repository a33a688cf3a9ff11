import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { text } from 'node:stream/consumers';
import { test } from 'node:test';
import { loadSupport } from '@cucumber/cucumber/api';
import { ACTIONS } from '../../support/claims/action-row';
import { actionSteps, DECLARATIONS } from '../../support/gherkin/define';
import { SCOPE } from '../../support/parameter-types';
import { Project, ROOT } from '../rig/project';
import { startWebServer } from '../rig/server';

test('the step reference lists exactly the steps that are defined', async () => {
  await loadSupport({
    sources: { paths: [] },
    support: { requirePaths: [`${ROOT}/step-definitions/index.ts`] },
  });
  const derived = [...ACTIONS.values()].flatMap(actionSteps);
  const others = [...DECLARATIONS.keys()].filter((phrase) => !derived.includes(phrase));
  const defined = [...ACTIONS.keys(), ...others.map((phrase) => phrase.replace(SCOPE, ''))];
  const listed = [
    ...readFileSync(`${ROOT}/docs/steps.md`, 'utf8').matchAll(/^\| `([^`]+)` +\|/gm),
  ].map(([, phrase]) => phrase);
  assert.deepEqual(listed.sort(), defined.sort());
});

test('a failure names the deciding rule, a table marks each wrong cell, and the report has the trace', async (t) => {
  const project = new Project(t);
  const setup = ['a user ann', 'admin creates repository web'];
  const table =
    'the policy for web is:\n| who | clone | create branch master | create tag v1 |\n| ann | no | yes | no |';
  const { failures } = await project.run([
    [...setup, "ann can't create branch ann/x in web"],
    [...setup, table],
    [...setup, 'the policy is:\n| who | fly |\n| ann | no |'],
    [...setup, 'the policy for web is:\n| who | clone |\n| ann | nope |'],
  ]);
  assert.match(
    failures[0].message,
    /ann tried to create branch ann\/x in web: expected a refusal, but the server allowed it\n +allowed by rules\/core.lace:\d+ {2}"You may push branches under/,
  );
  assert.match(failures[1].message, /\| ann \| ✗ yes, not no \| ✗ no, not yes +\| no +\|/);
  assert.match(failures[2].message, /"fly" is not an action/);
  assert.match(failures[3].message, /must be yes or no/);
  const report = project.read('reports/cucumber.html');
  for (const part of [
    'the simple policy, on the sandbox',
    'admin$ ssh create web',
    'does not hold',
  ])
    assert.ok(report.includes(part), part);
});

test('steps as word processors type them', async (t) => {
  const steps = [
    'a user\u00a0ann',
    'ann  can’t create user bob',
    'ann attempts to create user bob',
    'attempt failed with error matching “site administration”',
  ];
  const { status, output } = await new Project(t).run([steps]);
  assert.equal(status, 0, output);
});

test('request steps, for a service beside the server', async (t) => {
  const url = await startWebServer(t, async (request, response) => {
    const body = {
      host: request.headers.host,
      sent: await text(request),
      none: null,
      items: [{ id: 7 }],
    };
    response
      .writeHead(Number(request.url.slice(1)) || 200, { 'content-type': 'application/json' })
      .end(JSON.stringify(body));
  });
  const get = 'admin makes request GET /';
  const green = [
    [
      get,
      'response is application/json',
      'response has none set',
      'response has none set to null',
      'response has items item 0 field id set to 7',
      'response matches ""id":\\d"',
    ],
    ['ann makes request POST / with a=1&b=$(x)', 'response has sent set to "a=1&b=$(x)"'],
    [
      `admin makes request GET http://www.example.invalid/ at address ${new URL(url).host}`,
      'response has host set to "www.example.invalid"',
    ],
    [
      'admin attempts request GET /404',
      'response status is 404',
      'response doesn\'t match "secret"',
    ],
  ];
  const red = [
    ['admin makes request GET /404'],
    ['admin attempts request GET /500', 'response doesn\'t match "secret"'],
    [
      'admin attempts request GET /404',
      "response is cgit's page for something that does not exist",
    ],
    ...[
      'is text/html',
      'has toString set',
      'has none set to 0',
      'has items item 1 field id set to 7',
      'matches "absent"',
      'doesn\'t match "items"',
      'status is 404',
    ].map((check) => [get, `response ${check}`]),
  ];
  const { failures } = await new Project(t).run([...green, ...red], { ACL_WEB_URL: url });
  assert.deepEqual(
    failures.map((failure) => failure?.step),
    [...green.map(() => undefined), ...red.map((steps) => steps.at(-1))],
  );
  for (const failure of failures) assert.notEqual(failure?.message, 'undefined');
});
