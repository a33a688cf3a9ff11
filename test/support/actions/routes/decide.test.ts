import assert from 'node:assert/strict';
import { test } from 'node:test';
import { decide } from '../../../../support/actions/routes/decide';

const route = (ref, allowed, more = {}) => ({
  action: { name: 'create', ref, way: { words: '' } },
  verdict: { allowed, decidedBy: `the rule for ${ref}`, ...more },
});

/** A "can't" on a server that allows just the `open` refs. */
async function cannot(routes, { open = [], reachedRef = true } = {}) {
  const tried = [];
  const world = {
    expected: 'refused',
    actor: 'ann',
    names: { plain: String },
    server: { adminRepository: 'gitano-admin' },
  };
  const attempt = async ({ ref }) => {
    tried.push(ref);
    return { outcome: open.includes(ref) ? 'allowed' : 'refused', said: '', reachedRef };
  };
  const ask = async () => (routes instanceof Error ? Promise.reject(routes) : routes);
  const { outcome } = await decide(world, { plain: () => attempt({ ref: 'plain' }), ask, attempt });
  return [outcome, ...tried];
}

test('one route is tried for each form of rule, the plainest last, and none past a shut door', async () => {
  const routes = [
    route('a', false, { form: 'x' }),
    route('b', false, { form: 'x' }),
    route('c', false),
  ];
  assert.deepEqual(await cannot(routes), ['refused', 'c', 'a']);
  assert.deepEqual(await cannot(routes, { reachedRef: false }), ['refused', 'c']);
});

test('an open route is tried first, and every doubted one is tried', async () => {
  assert.deepEqual(await cannot([route('a', false), route('b', true)], { open: ['b'] }), [
    'allowed',
    'b',
  ]);
  const doubted = ['a', 'b'].map((ref) => route(ref, false, { form: 'x', doubt: 'a program' }));
  assert.deepEqual(await cannot(doubted, { open: ['b'] }), ['allowed', 'a', 'b']);
});

test('nothing is proved where the server and the model disagree, or the model has no answer', async () => {
  await assert.rejects(cannot([route('a', true)]), /Broken.*server refused it.*the rule for a/);
  await assert.rejects(cannot([route('a', false)], { open: ['a'] }), /Broken.*server allowed it/);
  await assert.rejects(cannot(new Error('This cannot be worked out')), /Broken.*worked out/);
});
