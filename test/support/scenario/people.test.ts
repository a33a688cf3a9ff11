import assert from 'node:assert/strict';
import { test } from 'node:test';
import { keydir, publicKey } from '../../rig/keys';
import { Project } from '../../rig/project';

const CONF = 'repo gitolite-admin\nRW+ = olga\nrepo ledger\nRW+ = olga pat sam sam@home lee\n';
const under = (folder, files) =>
  Object.fromEntries(Object.entries(files).map(([path, text]) => [`${folder}/${path}`, text]));

test('on Gitolite, someone whose only key is skipped can do nothing, and the failure says why', async (t) => {
  const files = {
    'conf/gitolite.conf': CONF,
    ...keydir('olga', 'sam@home'),
    'keydir/sam.pub': `${publicKey('sam')}\n`,
    'keydir/pat.pub': `${publicKey('pat')}\n`,
  };
  const project = new Project(t, under('site', files));
  const env = { ACL_RULESET: project.path('site') };
  await project.check(
    [
      [["pat can't clone ledger over ssh", "pat can't push ledger over ssh"]],
      ['pat can clone ledger over ssh', /keydir\/pat.pub: it has a blank line/],
      ['sam@home can clone ledger over ssh', /Gitolite reads it as sam's/],
      [['sam can clone ledger over ssh', 'lee can clone ledger over ssh']],
    ],
    env,
  );

  project.write({ 'site/keydir/new.pub': '' });
  const { status, output } = await project.run(['olga can clone ledger over ssh'], env);
  assert.notEqual(status, 0);
  assert.match(output, /keydir\/new.pub: it is empty.* no key is added or removed/);
});

test('the same holds on Gitano', async (t) => {
  const user = 'real_name "A user"\nemail_address "user@example.invalid"\n';
  const files = {
    'rules/core.lace': 'allow "Anyone may do anything"\n',
    'users/ann/user.conf': user,
    'users/ann/main.key': publicKey('ann'),
    'users/bob/user.conf': user,
    'users/bob/main.key': publicKey('ann'),
  };
  const project = new Project(t, under('site', files));
  await project.check(
    [
      ['ann can clone gitano-admin over ssh'],
      ["bob can't clone gitano-admin over ssh", /as ann, whose key is also theirs/],
      ['bob can clone gitano-admin over ssh', /that key logs in as ann/],
    ],
    { ACL_RULESET: project.path('site') },
  );
});
