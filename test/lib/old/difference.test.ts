import assert from 'node:assert/strict';
import { test } from 'node:test';
import { differenceOf } from '../../../lib/old/difference';
import { changedEntries, changesAsMarkdown, changesAsText } from '../../../lib/cli/views/changes';
import { brief, gitano, gitolite } from './sites';

const text = async (old, fresh) => changesAsText(await differenceOf(old, fresh), 200);
const READ = 'allow "Staff read" [operation exact read] [group exact staff]';

test('an edit to a group: gains come first, with the rule before and after', async () => {
  const [old, fresh] = [
    gitano(READ, { ann: ['staff'], bob: [] }),
    gitano(READ, { ann: [], bob: ['staff'] }),
  ];
  assert.equal(
    await text(old, fresh),
    `+ bob can now read
    in   gitano-admin, project (example)
    was  rules/core.lace:1 "Default behaviour"
    now  rules/core.lace:2 "Staff read"

- ann can no longer read
    in   gitano-admin, project (example)
    was  rules/core.lace:2 "Staff read"
    now  rules/core.lace:1 "Default behaviour"

Total: gains for 1 user; losses for 1 user.`,
  );
});

test('people and repositories that do not exist yet are covered', async () => {
  const more = 'allow "New" [operation exact read] [group exact audit] [repository prefix books/]';
  assert.match(
    await text(gitano(READ), gitano(`${READ}\n${more}`)),
    /^\+ anyone in audit can now read\n +in +books\/project \(example\)[^]*gains for users to come; no losses\.$/,
  );
});

test('a gain that no example shows is found by reasoning, even beside a loss', async () => {
  const rare = 'allow r [operation exact read] [group exact aa] [group exact bb] [group exact cc]';
  const difference = await differenceOf(gitano(READ), gitano(rare));
  const [[gain]] = changedEntries(difference, true);
  assert.match(gain.example, /in aa and bb and cc/);
  assert.match(changesAsMarkdown(difference), /\+ gains.*\n.*loses/);
});

test('"no change" is said only with a proof', async () => {
  const people = { ann: ['staff'] };
  const reworded = `define s group exact staff\nallow "Other words" s [operation is read]`;
  assert.match(await text(gitano(READ, people), gitano(reworded, people)), /^No change/);
  for (const other of [
    gitano(READ, { ann: ['staff', 'unused'] }),
    gitano(READ, people, { 'global-hooks/update.lua': 'return false' }),
    gitano(READ, people, { 'users/ann/other.key': 'ssh-ed25519 AAAA x' }),
  ])
    assert.match(
      await text(gitano(READ, people), other),
      /No difference was found among \d+ people.*not a proof/,
    );
});

test('Gitolite: layout is no change, and groups, keys and patterns are', async () => {
  const conf = '@ops = ann\n@all-staff = @ops bob\nrepo web\n RW = @all-staff';
  const keys = { 'keydir/bob.pub': 'k' };
  assert.match(
    await text(gitolite(conf), gitolite(`# Hello\n${conf.replaceAll(' ', '   ')}`)),
    /^No change/,
  );
  const difference = await differenceOf(
    gitolite(conf, keys),
    gitolite(`${conf}\nrepo lab/..*\n R = @ops`),
  );
  assert.deepEqual([...changedEntries(difference, true)].flat().map(brief), [
    'ann read lab/project',
    'op read lab/project',
  ]);
  assert.deepEqual([...changedEntries(difference, false)].flat().map(brief), [
    'bob read web',
    'bob create refs/heads/master web',
    'bob fast-forward refs/heads/master web',
  ]);
  await assert.rejects(differenceOf(gitolite(conf), gitano(READ)), /cannot be compared/);
});
