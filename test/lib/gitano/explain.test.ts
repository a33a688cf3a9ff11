// Holds `explain` and the model to what the sandbox does with real commands and real pushes.

import assert from 'node:assert/strict';
import { createHash } from 'node:crypto';
import { mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { PassThrough } from 'node:stream';
import { test } from 'node:test';
import fc from 'fast-check';
import { explain } from '../../../lib/gitano/explain';
import { OPERATION_OF } from '../../../lib/gitano/site/operations';
import { MOVES } from '../../../lib/model/action';
import { ask } from '../../../lib/model/ask';
import { decides } from '../../../lib/model/checks';
import { all } from '../../../lib/model/logic/formula';
import { search } from '../../../lib/model/logic/search';
import { settle } from '../../../lib/model/logic/variable';
import { waysTo } from '../../../lib/model/routes';
import { gather } from '../../../lib/system/child';
import { ObjectStore } from '../../../lib/system/git-objects';
import { gitanoFiles, questionTo, randomRules } from '../../rig/gitano';
import { publicKey } from '../../rig/keys';
import { Project } from '../../rig/project';
import { startServer } from '../../rig/server';

const NONE = '0'.repeat(40);
const PACK = Buffer.from('PACK\0\0\0\x02\0\0\0\0');
const SIGNATURE = '-----BEGIN PGP SIGNATURE-----';

/** The objects that a push's contents describe, before and after. */
function objectsOf(directory, move, { before: from = {}, after: to = {}, ...lists }) {
  const {
    added = [],
    edited = [],
    removed = [],
    renamedFrom = [],
    renamedTo = [],
    kept = [],
  } = lists;
  const store = new ObjectStore(directory);
  const person = 'a <a@b> 1 +0000';
  const blob = (text) => ({ mode: '100644', id: store.write('blob', text) });
  function write(
    { type = 'commit', isAnnotated: annotated, isSigned: signed },
    files,
    message,
    parent,
  ) {
    const tree = store.tree(files);
    const head = `tree ${tree}\n${parent ? `parent ${parent}\n` : ''}author ${person}\ncommitter ${person}\n`;
    const commit = store.write(
      'commit',
      `${head}${signed && !annotated ? `gpgsig ${SIGNATURE}\n` : ''}\n${message}\n`,
    );
    const id = { commit, tree, blob: blob(message).id }[type];
    const tag = `object ${id}\ntype ${type}\ntag t\ntagger ${person}\n\n${signed ? SIGNATURE : ''}\n`;
    return { commit, id: annotated ? store.write('tag', tag) : id };
  }
  const files = (paths, textOf) => paths.map((path) => [path, blob(textOf(path))]);
  const unchanged = files(kept, (path) => `old ${path}`);
  const before = new Map([
    ...unchanged,
    ...files([...edited, ...removed], (path) => `old ${path}`),
    ...files(renamedFrom, () => 'moved'),
  ]);
  const after = new Map([
    ...unchanged,
    ...files([...added, ...edited], (path) => `new ${path}`),
    ...files(renamedTo, () => 'moved'),
  ]);
  const old = write(from, before, 'old');
  const fresh = write(to, after, 'new', move === 'fast-forward' && old.commit);
  return [move === 'create' ? NONE : old.id, move === 'delete' ? NONE : fresh.id];
}

/** Gives a function that tries a step on the sandbox, and says whether it was allowed. */
async function sandboxOf(t) {
  const people = { ann: ['devs'], bob: [] };
  const files = gitanoFiles('allow all', people, {
    'groups/all.conf': 'subgroups["*"] "devs"',
    'users/ann/home.key': publicKey('ann'),
    'users/bob/work.key': publicKey('bob'),
  });
  const { copy } = await startServer(t, new Project(t, Object.fromEntries(files)).folder);
  async function run(user, line, input = '0000') {
    const [stdin, stdout, stderr] = [
      new PassThrough().end(input),
      new PassThrough(),
      new PassThrough(),
    ];
    const [output] = [gather(stdout), gather(stderr)];
    const { signal } = new AbortController();
    const status = await copy.logIn(publicKey(user).split(' ')[1])(line, {
      stdin,
      stdout,
      stderr,
      signal,
    });
    return status === 0 && !output().includes('ng refs/');
  }
  assert.ok(await run('ann', 'create web admin'));
  const directory = join(copy.repositoryRoot, 'web.git');

  async function tryIt({
    person: { name: user },
    login,
    request: { name, ref, contents, key, value },
  }) {
    const as = login.as ? `as ${login.as.name} ` : '';
    if (key) {
      const restore = copy.checkpoint();
      const line = value === undefined ? `del ${key}` : `set ${key} '${value}'`;
      return run(user, `${as}config web ${line}`).finally(restore);
    }
    if (!ref) return run(user, `${as}git-upload-pack web`);
    const [from, to] = objectsOf(directory, name, contents);
    const file = join(directory, ref);
    mkdirSync(dirname(file), { recursive: true });
    if (from === NONE) rmSync(file, { force: true });
    else writeFileSync(file, `${from}\n`);
    const update = `${from} ${to} ${ref}\0report-status`;
    const pack = to === NONE ? [] : [PACK, createHash('sha1').update(PACK).digest()];
    const head = Buffer.from(`${(update.length + 4).toString(16).padStart(4, '0')}${update}0000`);
    return run(user, `${as}git-receive-pack web`, Buffer.concat([head, ...pack]));
  }
  return { copy, tryIt };
}

const CONDITIONS = [
  'operation prefix update',
  'operation exact config_del',
  'group is all',
  'as_user is ann',
  'keytag is home',
  'config/project/owner is admin',
  'key prefix project.',
  'value is yes',
  'ref prefix refs/heads/u/${user}/',
  'newtype is commit',
  'oldtaggedtype is blob',
  'newsigned is yes',
  'oldsha pattern ^0+$',
  'treediff/targets prefix doc/',
  'treediff/added is doc/a',
  'treediff/deleted pattern .',
  'treediff/renamed is file.txt',
  'treediff/oldkind/b is blob',
  'start_tree is doc',
  'target_tree is file.txt',
].map((match) => `[${match}]`);
const REFS = ['refs/heads/master', 'refs/heads/u/ann/x', 'refs/tags/v1'];
const ACTIONS = [
  ...['read', 'configure', 'configure'].map((name) => ({ name })),
  ...MOVES.flatMap((name) => REFS.map((ref) => ({ name, ref }))),
];

test('under random rules, the model and explain agree with the sandbox on each kind of step', async (t) => {
  const { copy, tryIt } = await sandboxOf(t);
  const trial = fc.tuple(fc.constantFrom('ann', 'bob'), fc.constantFrom(...ACTIONS), fc.nat());
  const seen = { true: 0, false: 0 };
  const sites = fc.sample(randomRules(CONDITIONS, 3, 5), {
    seed: 19,
    numRuns: Number(process.env.RUNS ?? 12),
  });
  for (const [seed, rules] of sites.entries()) {
    await copy.edit({
      'rules/core.lace': `default deny\ndeny s [operation is sshkey]\nallow w [operation is write]\n${rules}`,
    });
    const site = await copy.model();
    for (const [user, action, pick] of fc.sample(trial, { seed, numRuns: 6 })) {
      const question = questionTo(site, user, action, site.repository('web'));
      // One step for each rule that can decide, by each route that stays off the admin ref.
      const steps = waysTo(site, question).flatMap(
        ({
          route: {
            steps: [step],
          },
          when,
          checks: [checks],
        }) =>
          step.request.ref === 'refs/gitano/admin'
            ? []
            : checks
                .slice(0, action.ref ? 2 : 1)
                .flatMap((check) =>
                  check.flatMap((line) => search(all(when, decides(check, line))) ?? []),
                )
                .map((values) => settle(step, values)),
      );
      const step = steps[pick % steps.length];
      const [{ allowed }] = await site.confirm([step]);
      const about = `${user} ${JSON.stringify([step.login, step.request])} under\n${rules}`;
      assert.equal(await tryIt(step), allowed, about);
      seen[allowed]++;

      const operation = OPERATION_OF[action.name];
      if (action.name === 'configure') continue;
      const { result } = explain(site.files, {
        user,
        operation,
        repository: 'web',
        ref: action.ref,
      });
      assert.equal(result.effect === 'allow', await tryIt(steps[0]), about);
    }
  }
  assert.ok(Math.min(seen.true, seen.false) > sites.length, JSON.stringify(seen));
});

test('explain and the sandbox give a rename the same facts', async (t) => {
  const { copy, tryIt } = await sandboxOf(t);
  await copy.edit({ 'rules/core.lace': 'default allow\ndeny x [start_tree is nothing]' });
  await copy.takeRulings();
  const ref = 'refs/heads/master';
  const request = {
    name: 'fast-forward',
    ref,
    contents: { renamedFrom: ['doc/a'], renamedTo: ['b'] },
  };
  await tryIt({ person: { name: 'ann' }, login: {}, request });
  const { facts } = (await copy.takeRulings()).find((one) => one.facts.operation === 'updaterefff');
  const fact = [
    ['treediff/renamed', 'doc/a'],
    ['treediff/renamedto', 'b'],
  ];
  const { result } = explain(await copy.files(), {
    user: 'ann',
    operation: 'updaterefff',
    repository: 'web',
    ref,
    fact,
  });
  assert.deepEqual({ ...result.facts, oldsha: facts.oldsha, newsha: facts.newsha }, facts);
  assert.deepEqual([facts.start_tree, facts['treediff/added']], [['doc', 'doc/a'], []]);
});

test('explain says what it assumed, and knows the administrator of the steps', () => {
  const files = gitanoFiles(`allow "Admins" [group is gitano-admin]
      deny "No pushing" [user is gitano/anonymous] [operation is write]
      deny "Hidden" [operation is read]
      allow "Tags" [newtype is tag]
      allow "Others" ![ref prefix refs/]`);
  const push = { user: 'ann', operation: 'createref', repository: 'web', ref: 'refs/tags/v1' };
  const explained = (request) => explain(files, { ...push, ...request });
  const reasonOf = (request) => explained(request).result.reason;
  assert.deepEqual(explained().result.assumed, { newtype: 'commit' });
  assert.match(explained().notes.join(), /Assumed newtype="commit"/);
  assert.deepEqual(explained({ fact: [['newtype', 'tag']] }).notes, []);
  assert.equal(reasonOf({ fact: [['newtype', 'tag']] }), 'Tags');
  assert.equal(reasonOf({ fact: [['newtype', 'tag']], user: 'anonymous' }), 'No pushing');
  assert.equal(reasonOf({ operation: 'renamerepo' }), 'Hidden');
  assert.equal(reasonOf({ operation: 'createrepo', user: 'admin' }), 'Admins');
});

test('a case is staged past the rules, and the sandbox then answers as the model does', async (t) => {
  const { copy, tryIt } = await sandboxOf(t);
  await copy.edit({
    'rules/core.lace': 'default deny\ninclude main [group is ops] [config/team is x]',
  });
  const before = await copy.model();
  const supposedRules = { allows: ['read'], denies: [] };
  const web = { name: 'web', settings: { team: ['w', 'x'] }, supposedRules };
  const [bob, ann] = [
    { name: 'bob', joined: ['ops'] },
    { name: 'ann', left: ['devs'] },
  ];
  const step = { person: bob, repository: web, login: { door: 'ssh' }, request: { name: 'read' } };
  assert.deepEqual([await tryIt(step), (await before.confirm([step]))[0].allowed], [false, true]);

  const people = [bob, ann, { name: 'cy', isNew: true }];
  await copy.stage({
    people,
    groups: ['empty'],
    repositories: [web, before.repository('docs', 'cy')],
  });
  const after = await copy.model();
  assert.equal(await tryIt(step), true);
  assert.deepEqual(
    after.people.map(({ name, groups }) => `${name}:${groups}`),
    ['ann:', 'bob:ops', 'cy:'],
  );
  assert.ok(after.groups.includes('empty'));
  assert.deepEqual(after.repository('web').settings, web.settings);
  assert.deepEqual(
    [after.repository('docs').isNew, after.repository('docs').settings['project.owner']],
    [undefined, ['cy']],
  );
});

test('gitano-bypass passes every rule, in the model and on the sandbox', async (t) => {
  const { copy, tryIt } = await sandboxOf(t);
  const name = 'gitano-bypass';
  await copy.edit({
    'rules/core.lace': 'default deny',
    [`users/${name}/user.conf`]: '',
    [`users/${name}/own.key`]: publicKey(name),
  });
  const site = await copy.model();
  for (const who of [name, 'ann']) {
    const [{ steps, verdict }] = await ask(site, [
      questionTo(site, who, { name: 'read' }, site.repository('web')),
    ]);
    assert.deepEqual([verdict.allowed, await tryIt(steps[0])], [who === name, who === name]);
  }
});
