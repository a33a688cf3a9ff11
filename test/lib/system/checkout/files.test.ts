// What `diff` makes of a checkout, as a folder and as a revision.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { cpSync, existsSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { test } from 'node:test';
import { openCheckout } from '../../../../support/servers';
import { gitIn } from '../../../rig/commits';
import { publicKey } from '../../../rig/keys';
import { Project, ROOT } from '../../../rig/project';

const CONF = 'conf/gitolite.conf';
const SITE = {
  [CONF]: 'repo gitolite-admin\n RW+ = boss\nrepo shop\n RW = @all\ninclude "teams/*.conf"\n',
  'keydir/boss.pub': publicKey('boss'),
};
const GRANT = 'repo gitolite-admin\n R = eve\n';

/** A clone in `site`, whose first commit is tagged `before`. */
function clone(t, files = SITE) {
  const project = new Project(t);
  const { git, commit } = gitIn(project, 'site');
  commit(files);
  git('tag', 'before');
  const diff = (side) => project.cli(['diff', 'before', side, '--ruleset', 'site']);
  /** As a folder, and then as a commit. */
  async function expectOfBoth(status, said) {
    const ofFolder = await diff('site');
    commit({});
    for (const result of [ofFolder, await diff('HEAD')]) {
      assert.equal(result.status, status, result.output);
      assert.match(result.output, said);
      assert.doesNotMatch(result.output, /secret/);
    }
  }
  function link(path, target) {
    project.write({ [`site/${path}.keep`]: '' });
    for (const old of [path, `${path}.keep`])
      rmSync(project.path(`site/${old}`), { recursive: true, force: true });
    symlinkSync(target, project.path(`site/${path}`));
  }
  return { project, git, commit, diff, expectOfBoth, link };
}

for (const [path, target, files] of [
  ['conf/teams/x.conf', '../../../outside/x.conf'],
  ['conf/teams/x.conf', '../../.git/config'],
  ['conf/teams', '../../outside'],
  ['keydir', '../outside'],
  ['rules/x.lace', '../../outside/x.conf', { 'rules/core.lace': 'default deny\n' }],
]) {
  test(`the link ${path} to ${target} is refused`, async (t) => {
    const { project, expectOfBoth, link } = clone(t, files);
    project.write({ 'outside/x.conf': 'repo secret\n R = eve\n' });
    link(path, target);
    await expectOfBoth(2, new RegExp(`${path} is a link to something that the checkout does not`));
  });
}

test('a link within the checkout is followed, as Gitolite follows it', async (t) => {
  const { project, expectOfBoth, link } = clone(t);
  project.write({ 'site/shared/x.conf': GRANT });
  link('conf/teams', '../shared');
  await expectOfBoth(1, /eve can now read/);
  link('conf/teams', '.');
  await expectOfBoth(2, /within a link to a folder/);
});

test('one conf under two names is refused', async (t) => {
  const { expectOfBoth, link } = clone(t);
  link('conf/teams/x.conf', '../gitolite.conf');
  await expectOfBoth(2, /gitolite.conf and conf\/teams\/x.conf are one file/);
});

test("the links of the package's own rulesets are followed", () => {
  assert.equal(
    openCheckout(`${ROOT}/rulesets/team`).files.get('rules/common.lace'),
    readFileSync(`${ROOT}/rulesets/common/rules/common.lace`, 'utf8'),
  );
});

test('a key or a conf counts in a folder of any name', async (t) => {
  const { project, expectOfBoth } = clone(t);
  project.write({ 'site/keydir/node_modules/eve.pub': publicKey('eve') });
  await expectOfBoth(1, /eve/);

  for (const folder of ['node_modules', 'reports']) {
    const other = clone(t, { ...SITE, [CONF]: `${SITE[CONF]}include "../${folder}/x.conf"\n` });
    other.project.write({ [`site/${folder}/x.conf`]: GRANT });
    await other.expectOfBoth(1, /eve can now read/);
  }
});

test('what a push would not carry is no part of a folder', async (t) => {
  const { project, git, diff, expectOfBoth } = clone(t);
  project.write({ 'site/.gitignore': 'local.conf\n', 'site/conf/teams/local.conf': GRANT });
  await expectOfBoth(0, /No change/);
  gitIn(project, 'site/keydir/module').commit({ 'eve.pub': publicKey('eve') });
  await expectOfBoth(0, /No change/);

  git('sparse-checkout', 'set', 'conf');
  assert.match(
    (await diff('site')).stderr,
    /keydir\/\S+ is committed, but this sparse checkout lacks it/,
  );
});

for (const line of [
  '*.conf working-tree-encoding=ISO-8859-1',
  '*.conf ident',
  'keydir/** filter=crypt',
  '* text eol=crlf',
  '[attr]mine ident\n*.pub mine',
]) {
  test(`the attributes ${JSON.stringify(line)} are refused`, async (t) => {
    const { project, expectOfBoth } = clone(t);
    project.write({ 'site/.gitattributes': `${line}\n` });
    await expectOfBoth(2, /has the git attribute/);
  });
}

test('attributes that alter no conf or key are no obstacle, and local ones count', async (t) => {
  const { project, git, diff, expectOfBoth } = clone(t);
  const harmless = '* text=auto eol=lf export-ignore export-subst\nREADME filter=lfs\n';
  project.write({ 'site/.gitattributes': harmless, 'site/conf/teams/x.conf': GRANT });
  await expectOfBoth(1, /eve can now read/);

  project.write({ 'site/.git/info/attributes': '*.conf filter=mark\n' });
  git('config', 'filter.mark.clean', `touch ${project.path('ran')}; cat`);
  for (const side of ['site', 'HEAD'])
    assert.match((await diff(side)).stderr, /has the git attribute filter/);
  assert.equal(existsSync(project.path('ran')), false);
});

test('a tree that git would not check out is refused', async (t) => {
  const { project, git, diff } = clone(t);
  const [listed, keydir] = [git('ls-tree', 'HEAD'), git('rev-parse', 'HEAD:keydir')];
  for (const name of ['..', '.git', '.GIT', 'git~1', '.git. ', 'keydir', 'README']) {
    const input = `${listed}\n040000 tree ${keydir}\t${name}\n`;
    const tree = execFileSync('git', ['mktree'], { cwd: project.path('site'), input });
    const { status, stderr } = await diff(String(tree).trim());
    assert.equal(status, 2, name);
    assert.match(stderr, /Git would not check out|holds two things called/);
  }
});

test('a checkout of two kinds of server is refused', async (t) => {
  const { project, expectOfBoth } = clone(t);
  project.write({ 'site/rules/core.lace': 'default deny\n' });
  await expectOfBoth(2, /has both rules\/core.lace and conf\/gitolite.conf/);
});

test('a committed folder that imitates a repository gives no history, and starts no program', async (t) => {
  const { project, git } = clone(t);
  const outer = gitIn(project, 'outer');
  // A fetch of the missing object would run the command.
  git('config', 'remote.origin.url', 'host.invalid:x');
  git('config', 'remote.origin.promisor', 'true');
  git('config', 'core.sshCommand', `touch ${project.path('ran')}; false`);
  const blob = git('rev-parse', `HEAD:${CONF}`);
  rmSync(project.path(`site/.git/objects/${blob.slice(0, 2)}/${blob.slice(2)}`));
  for (const name of ['hooks', 'logs'])
    rmSync(project.path(`site/.git/${name}`), { recursive: true, force: true });
  for (const folder of ['outer/site', 'unpacked']) {
    cpSync(project.path('site/.git'), project.path(folder), { recursive: true });
    cpSync(project.path('site/conf'), project.path(`${folder}/conf`), { recursive: true });
  }
  const id = outer.commit({});
  const { stdout } = await project.cli(['access', '--ruleset', 'outer/site', '--json']);
  await project.cli(['diff', 'HEAD', 'unpacked']);
  assert.equal(existsSync(project.path('ran')), false);
  assert.match(stdout, new RegExp(id));
});

test('Gitolite gets the bytes of a conf, whatever their encoding', async (t) => {
  // In Latin-1, é is one byte, which `?` matches. In UTF-8 it is two, and another name.
  const includes = 'include "a?.conf"\ninclude "b\xe9.conf"\n';
  const project = new Project(t, {
    [CONF]: Buffer.from(`repo shop web\n R = ann\n${includes}`, 'latin1'),
    'conf/bé.conf': 'repo web\n RW = ann\n',
  });
  writeFileSync(Buffer.from(project.path('conf/a\xe9.conf'), 'latin1'), 'repo shop\n RW = ann\n');
  await project.check([['ann can create branch x in shop'], ["ann can't create branch x in web"]], {
    ACL_RULESET: '.',
  });

  project.write({ [CONF]: 'repo shop\n RW = ann # Zoë’s choice\n' });
  assert.match((await project.cli(['explain', 'ann', 'read', 'shop'])).stdout, /Zoë’s choice/);
});
