import assert from 'node:assert/strict';
import { existsSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { GitoliteError, Oracle } from '../../../../lib/gitolite/engine/oracle';
import { temporaryFolder } from '../../../rig/project';

const conf = (text, more = {}) => new Map(Object.entries({ 'conf/gitolite.conf': text, ...more }));

function start(t, rc?) {
  const gitoliteRc = rc && join(temporaryFolder(t), 'rc');
  if (rc) writeFileSync(gitoliteRc, rc);
  const oracle = new Oracle({ gitoliteRc });
  t.after(oracle.stop);
  return oracle;
}

async function reads(oracle, ...questions) {
  const verdicts = await oracle.ask(questions.map((more) => ({ perm: 'R', ref: 'any', ...more })));
  return verdicts.map(({ allowed, rule }) => allowed && rule.line);
}

test('a conf that Gitolite refuses leaves the earlier one in force', async (t) => {
  const oracle = start(t);
  const question = { repository: 'a', user: 'ann' };
  await oracle.compile(conf('repo a\n R = bob\n R = ann'));
  await assert.rejects(oracle.compile(conf('repo a\n R = ann\n@a = @b')), GitoliteError);
  await assert.rejects(oracle.compile(conf('repo a/../../b\n R = ann')), /contains '\.\.'/);
  assert.deepEqual(await reads(oracle, question), [3]);
  await oracle.compile(conf('repo a\n R = bob'));
  assert.deepEqual(await reads(oracle, question), [false]);
});

test('questions that follow each other are answered by the conf that is then in force', async (t) => {
  const oracle = start(t);
  const question = { repository: 'a', user: 'ann' };
  await oracle.compile(conf('repo a\n R = ann'));
  const restore = oracle.checkpoint();
  await oracle.compile(conf('repo a\n R = bob'));
  assert.deepEqual(await reads(oracle, question), [false]);
  assert.deepEqual(await reads(oracle), []);
  await assert.rejects(reads(oracle, { ...question, repository: 'a/../b' }), GitoliteError);
  assert.deepEqual(await reads(oracle, question, { ...question, user: 'bob' }), [false, 2]);
  restore();
  assert.deepEqual(await reads(oracle, question), [2]);
});

test('a supposed wild repository lasts for its own questions only', async (t) => {
  const oracle = start(t);
  await oracle.compile(conf('repo w/.*\n RW+ = CREATOR\n R = READERS'));
  const question = { repository: 'w/x', user: 'ann' };
  const scenes = [
    { creator: 'ann' },
    { creator: 'bob' },
    { creator: 'bob', roles: ['READERS ann'] },
    {},
  ];
  const answers = await reads(oracle, ...scenes.map((scene) => ({ ...question, ...scene })));
  assert.deepEqual(answers, [2, false, 3, false]);
});

test('a name is not a pattern, as it would be if its repository were missing', async (t) => {
  const oracle = start(t);
  await oracle.compile(conf('repo a.b\n R = ann\nrepo axb\n R = bob'));
  assert.deepEqual(await reads(oracle, { repository: 'axb', user: 'ann' }), [false]);
});

test('with no rc file, a conf gets the sugar, roles and settings that it uses', async (t) => {
  const oracle = start(t);
  const text = [
    'repo a\n R = @laptops\n desc = "Tom & Jerry (2)"\n config any.key = $x',
    'repo @base\n R = leads',
    '=begin template-data\nrepo b = base\n leads = bob\n=end\n',
  ].join('\n');
  await oracle.compile(conf(text, { 'keydir/laptops/ann.pub': '' }));
  const answers = await reads(
    oracle,
    { repository: 'a', user: 'ann' },
    { repository: 'b', user: 'bob' },
  );
  assert.deepEqual(answers, [2, 6]);
});

test("the site's rc file decides what loads, and cannot move the repositories", async (t) => {
  const elsewhere = join(temporaryFolder(t), 'repositories');
  const oracle = start(
    t,
    `$rc{GL_ADMIN_BASE} = '${elsewhere}';
     %RC = (GL_REPO_BASE => '${elsewhere}', ROLES => { TESTERS => 1 }, CACHE => 'Redis',
       POST_GIT => ['deploy'], ENABLE => ['gitweb', 'Mirroring', 'Shell ann']); 1;`,
  );
  await assert.rejects(oracle.compile(conf('repo a\n R = ann\n desc = x')), /not allowed/);
  await oracle.compile(conf('repo a\n R = @all'));
  const { roles, leftOut } = await oracle.rc();
  assert.deepEqual([roles, leftOut], [['TESTERS'], ['Mirroring', 'Shell', 'deploy']]);
  const { daemon, gitweb } = (await oracle.publish()).get('a');
  assert.deepEqual([daemon, gitweb, existsSync(elsewhere)], [false, true, false]);
});

test('a wrong setting names itself', async (t) => {
  await assert.rejects(start(t, '%RC = ( oops').rc(), /ACL_GITOLITE_RC is not a \.gitolite\.rc/);
  assert.throws(
    () => new Oracle({ gitolite: temporaryFolder(t) }),
    /ACL_GITOLITE names .*apt-get install gitolite3/,
  );
});
