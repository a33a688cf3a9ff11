// git's announced defaults for 3.0, and servers that hide refs.
import assert from 'node:assert/strict';
import { appendFileSync, chmodSync, readFileSync } from 'node:fs';
import { test } from 'node:test';
import { startGitolite } from '../../rig/gitolite';
import { Project } from '../../rig/project';
import { startServer } from '../../rig/server';

const TOUR = [
  'a user ann',
  'admin creates repository web',
  'admin clones web over ssh',
  'admin makes change to master in web',
  'admin can push master in web',
  'admin can fast-forward branch master in web',
  'admin can create tag v1 in web',
  'admin can delete tag v1 in web',
  "ann can't force-push branch master in web",
  'ann can mirror every readable repository',
  'ann has mirrors of exactly "web"',
  'ann can clone web using git',
  "anonymous can't start a push to web using http",
];

/** A project whose `git` has those defaults. Reftable takes effect from git 2.45. */
function withGit3(t) {
  const project = new Project(t, {
    defaults: '[init]\ndefaultBranch = main\n[safe]\nbareRepository = explicit\n',
  });
  project.write({
    'bin/git': `#!/bin/sh
      export GIT_DEFAULT_HASH=\${GIT_DEFAULT_HASH:-sha256}
      export GIT_DEFAULT_REF_FORMAT=\${GIT_DEFAULT_REF_FORMAT:-reftable}
      export GIT_CONFIG_NOSYSTEM=0 GIT_CONFIG_SYSTEM='${project.path('defaults')}'
      PATH='${process.env.PATH}' exec git "$@"`,
  });
  chmodSync(project.path('bin/git'), 0o755);
  project.env.PATH = `${project.path('bin')}:${process.env.PATH}`;
  return project;
}

async function assertPasses(project, scenario, settings) {
  const { status, output } = await project.run([scenario], settings);
  assert.equal(status, 0, output);
}

test("git 3's defaults on this machine: the sandbox, and a server with SHA-1", async (t) => {
  const project = withGit3(t);
  await assertPasses(project, TOUR);
  await assertPasses(project, TOUR, (await startServer(t)).settings);
});

test("git 3's defaults on this machine: the Gitolite sandbox", async (t) => {
  const project = withGit3(t);
  project.write({
    'site/conf/gitolite.conf': `repo gitolite-admin web\n  RW+ = admin\nrepo web\n  R = ann daemon\n`,
  });
  await assertPasses(project, TOUR.slice(2, -4), { ACL_RULESET: project.path('site') });
});

test('a server with SHA-256, from a git with either default', async (t) => {
  const gitolite = await startGitolite({
    editRc: (rc) => `$ENV{GIT_DEFAULT_HASH} = 'sha256';\n${rc}`,
  });
  t.after(gitolite.stop);
  const config = `${gitolite.home}/repositories/gitolite-admin.git/config`;
  assert.match(readFileSync(config, 'utf8'), /sha256/);
  const before = gitolite.state();
  for (const project of [new Project(t), withGit3(t)])
    await assertPasses(project, TOUR, gitolite.settings);
  assert.equal(gitolite.state(), before);
});

test('refs hidden from readers are still moved and read back, and other hiding is named', async (t) => {
  const gitolite = await startGitolite();
  t.after(gitolite.stop);
  appendFileSync(
    `${gitolite.home}/.gitconfig`,
    '[uploadpack]\nhideRefs = refs/heads/unlisted\n[transfer]\nhideRefs = refs/heads/sealed\n',
  );
  const { failures } = await new Project(t).run(
    [
      [
        'a user ann',
        'admin creates repository web',
        'admin can create branch unlisted in web',
        'admin can fast-forward branch unlisted in web',
        "ann can't delete branch unlisted in web",
        'admin can delete branch unlisted in web',
      ],
      ['admin creates repository web', "admin can't create branch sealed in web"],
      [
        'admin creates repository web',
        'admin clones web over ssh',
        'admin makes change to unlisted in web',
        'admin can push unlisted in web',
        'admin can fast-forward branch unlisted in web',
      ],
    ],
    gitolite.settings,
  );
  assert.equal(failures[0], undefined);
  assert.match(failures[1].message, /not by its access rules[^]*hidden ref/);
  assert.match(failures[2].message, /hideRefs/);
});
