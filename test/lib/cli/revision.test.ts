import assert from 'node:assert/strict';
import { chmodSync, symlinkSync } from 'node:fs';
import { test } from 'node:test';
import { checkoutAt } from '../../../lib/cli/revision';
import { gitIn } from '../../rig/commits';
import { Project, ROOT } from '../../rig/project';

const CONF = 'conf/gitolite.conf';

test('a commit is read byte for byte, with its date', async (t) => {
  const project = new Project(t);
  const { git, commit } = gitIn(project, 'site');
  const attributes = '*.conf export-subst export-ignore\n';
  const id = commit(
    { [CONF]: '# $Format:%H$\n', '.gitattributes': attributes },
    '2026-03-05',
    'First',
  );
  git('clone', '--quiet', '--bare', '.', '../bare.git');
  for (const near of ['site', 'site/conf', 'bare.git']) {
    const { files, commit: found } = await checkoutAt('HEAD', project.path(near));
    assert.equal(files.get(CONF), '# $Format:%H$\n');
    assert.deepEqual(
      [found.id, found.date.slice(0, 10), found.author, found.subject],
      [id, '2026-03-05', 'Tess', 'First'],
    );
  }
  assert.equal((await checkoutAt('HEAD^{tree}', project.path('site'))).commit, undefined);
});

test('a link is followed within the commit, and never out of it', async (t) => {
  const project = new Project(t, { 'outside.conf': '# Outside\n' });
  const { commit } = gitIn(project, 'site');
  commit({ [CONF]: '', 'conf/real.conf': '# Inside\n' });
  symlinkSync('real.conf', project.path('site/conf/near.conf'));
  commit({});
  const { files } = await checkoutAt('HEAD', project.path('site'));
  assert.equal(files.get('conf/near.conf'), '# Inside\n');
  symlinkSync(project.path('outside.conf'), project.path('site/conf/far.conf'));
  commit({});
  await assert.rejects(
    checkoutAt('HEAD', project.path('site')),
    /conf\/far\.conf is a link to something that the checkout does not hold/,
  );
});

test('a hook reads the commit that is being pushed, which is still in quarantine', async (t) => {
  const project = new Project(t, {
    'read.cjs': `require('${ROOT}/support/typescript.cjs');
      require('${ROOT}/lib/cli/revision').checkoutAt(process.argv[2], '.')
        .then(({ files }) => require('fs').writeFileSync(__dirname + '/seen', files.get('${CONF}')));`,
  });
  const { git, commit } = gitIn(project, 'site');
  git('init', '--quiet', '--bare', '../bare.git');
  project.write({
    'bare.git/hooks/pre-receive': `#!/bin/sh\nread old new ref\nexec ${process.execPath} ../read.cjs $new\n`,
  });
  chmodSync(project.path('bare.git/hooks/pre-receive'), 0o755);
  commit({ [CONF]: '# Pushed\n' });
  git('push', '../bare.git', 'master');
  assert.equal(project.read('seen'), '# Pushed\n');
});

test('git’s warning about a date before its log is shown', async (t) => {
  const project = new Project(t);
  gitIn(project, 'site').commit({ [CONF]: '' }, '2026-03-05');
  const write = t.mock.method(process.stderr, 'write', () => true);
  await checkoutAt('HEAD@{2026-01-01}', project.path('site'));
  assert.match(write.mock.calls[0].arguments[0], /log for 'HEAD' only goes back to/);
});
