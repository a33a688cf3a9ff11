import { assert } from 'chai';
import { PUBLIC } from '../lib/model/question';
import {
  expectAbsent,
  expectStatus,
  jsonAt,
  makeRequest,
  parseJson,
  response,
} from '../support/actions/public/requests';
import { expectOfOne } from '../support/claims/one';
import { deedFor } from '../support/claims/statement';
import { cgitPage } from '../support/clients/cgit';
import type { WebRequest } from '../support/clients/http';
import { claimStep, step } from '../support/gherkin/define';
import { matches } from '../support/scenario/attempt';
import type { AclWorld } from '../support/world';

for (const [words, expected] of [
  ['shows', 'allowed'],
  ["doesn't show", 'refused'],
] as const)
  claimStep(`cgit ${words} repository {repository}`, (world, scope, name: string) =>
    expectOfOne(world, PUBLIC, deedFor('browse {repository}', name), expected, scope),
  );

// Who makes a request is only for the reader: no request carries credentials.
step('{person} {requests} GET {name}', (world, _who: string, how: string, url: string) =>
  request(world, how, { url }),
);

step(
  '{person} {requests} GET {name} at address {name}',
  (world, _who: string, how: string, url: string, address: string) =>
    request(world, how, { url, address }),
);

step(
  '{person} {requests} POST {name} with {rest}',
  (world, _who: string, how: string, url: string, body: string) =>
    request(world, how, { url, body, method: 'POST' }),
);

step('response status is {int}', expectStatus);

step("response is cgit's page for something that does not exist", (world) => {
  cgitPage(response(world));
  expectStatus(world, 404);
});

step('response is {name}', (world, wanted: string) => {
  const { type } = response(world);
  assert(
    type.toLowerCase().startsWith(wanted.toLowerCase()),
    `The response is ${type}, not ${wanted}.`,
  );
});

step('response has {name} set', (world, key: string) => jsonAt(world, key));

step('response has {name} set to {rest}', (world, key: string, json: string) =>
  assert.deepEqual(jsonAt(world, key), parseJson(json)),
);

step(
  'response has {name} item {int} field {name} set to {rest}',
  (world, key: string, item: number, field: string, json: string) =>
    assert.deepEqual(jsonAt(world, key, item, field), parseJson(json)),
);

step('response matches {text}', (world, text: string) => {
  const { body } = response(world);
  assert(matches(body, text), `The response does not match "${text}": ${body.slice(0, 300)}`);
});

step("response doesn't match {text}", expectAbsent);

async function request(world: AclWorld, how: string, details: WebRequest): Promise<void> {
  await makeRequest(world, details);
  if (how === 'makes request') expectStatus(world, 200);
}
