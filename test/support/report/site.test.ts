import assert from 'node:assert/strict';
import { test } from 'node:test';
import { nameOfCheckout } from '../../../support/report/site';
import { Project } from '../../rig/project';

test('a checkout is called after its site_name or its server, and never after a forge or a folder', (t) => {
  const remote = (url) => ({
    'conf/gitolite.conf': '',
    '.git/config': `[remote "origin"]\n\turl = ${url}\n`,
  });
  for (const [files, name] of [
    [{ 'site.conf': 'site_name "The \\"Old\\" Mill"\n' }, 'The "Old" Mill'],
    [remote('git@git.acme.example:gitolite-admin'), 'git.acme.example'],
    [remote('ssh://git@git.acme.example:2222/gitolite-admin.git'), 'git.acme.example'],
    [remote('https://forge.example/acme/gitolite-admin.git'), 'A Gitolite site'],
    [{ 'rules/core.lace': '' }, 'A Gitano site'],
  ])
    assert.equal(nameOfCheckout(new Project(t, files).folder), name);
  const { folder } = new Project(t, { 'conf/gitolite.conf': '' });
  assert.deepEqual(
    ['acme', 'simple'].map((policy) => nameOfCheckout(folder, policy)),
    ['acme', 'A Gitolite site'],
  );
});
