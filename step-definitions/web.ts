import { assert } from 'chai';
import { browse } from '../support/actions/public/browse';
import {
  expectAbsent,
  expectStatus,
  jsonAt,
  makeRequest,
  parseJson,
  response,
} from '../support/actions/public/requests';
import { matches } from '../support/scenario/attempt';
import { cgitPage } from '../support/clients/cgit';
import type { WebRequest } from '../support/clients/http';
import { CHANGES, inRepository, READS } from '../support/gherkin/declaration';
import { action, step } from '../support/gherkin/define';
import { ANONYMOUS } from '../support/scenario/people';
import type { AclWorld } from '../support/world';

action('browse {repository}', (world, _who, name: string) => browse(world, name), {
  ...READS,
  asks: (name) => inRepository('read')(name, 'cgit'),
});

step(
  'cgit shows repository {repository}',
  (world, name: string) => expectInCgit(world, name, 'allowed'),
  READS,
);

step(
  "cgit doesn't show repository {repository}",
  (world, name: string) => expectInCgit(world, name, 'refused'),
  READS,
);

// Who makes a request is only for the reader: no request carries credentials.
step(
  '{person} {requests} GET {name}',
  (world, _who: string, how: string, url: string) => request(world, how, { url }),
  READS,
);

step(
  '{person} {requests} GET {name} at address {name}',
  (world, _who: string, how: string, url: string, address: string) =>
    request(world, how, { url, address }),
  READS,
);

step(
  '{person} {requests} POST {name} with {rest}',
  (world, _who: string, how: string, url: string, body: string) =>
    request(world, how, { url, body, method: 'POST' }),
  CHANGES,
);

step('response status is {int}', expectStatus, READS);

step(
  "response is cgit's page for something that does not exist",
  (world) => {
    cgitPage(response(world));
    expectStatus(world, 404);
  },
  READS,
);

step(
  'response is {name}',
  (world, wanted: string) => {
    const { type } = response(world);
    assert(
      type.toLowerCase().startsWith(wanted.toLowerCase()),
      `The response is ${type}, not ${wanted}.`,
    );
  },
  READS,
);

step('response has {name} set', (world, key: string) => jsonAt(world, key), READS);

step(
  'response has {name} set to {rest}',
  (world, key: string, json: string) => assert.deepEqual(jsonAt(world, key), parseJson(json)),
  READS,
);

step(
  'response has {name} item {int} field {name} set to {rest}',
  (world, key: string, item: number, field: string, json: string) =>
    assert.deepEqual(jsonAt(world, key, item, field), parseJson(json)),
  READS,
);

step(
  'response matches {text}',
  (world, text: string) => {
    const { body } = response(world);
    assert(matches(body, text), `The response does not match "${text}": ${body.slice(0, 300)}`);
  },
  READS,
);

step("response doesn't match {text}", expectAbsent, READS);

async function expectInCgit(
  world: AclWorld,
  name: string,
  expected: 'allowed' | 'refused',
): Promise<void> {
  await world.expect(expected, ANONYMOUS, `browse ${name} in cgit`, () => browse(world, name));
}

async function request(world: AclWorld, how: string, details: WebRequest): Promise<void> {
  await makeRequest(world, details);
  if (how === 'makes request') expectStatus(world, 200);
}
