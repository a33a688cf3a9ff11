import assert from 'node:assert/strict';
import { test } from 'node:test';
import { startGitolite } from '../../rig/gitolite';
import { Project } from '../../rig/project';

const SITE = `
@interns = ivy
@staff = @interns
repo private/payroll
    R = @all
repo private/plans
    R = ivy
repo hand[a-z]{4}
    RW = @all
repo docs/.*
    C = admin
    RW+ refs/ VREF/NAME/ = admin
    RW = @all
    RW VREF/NAME/doc/ = @all
    - VREF/NAME/ = @all
repo team/.*
    RW = @staff
`;

test('on a live Gitolite: stand-ins, real users, paths, the whole site, and its own HTTP mode', async (t) => {
  const gitolite = await startGitolite({
    httpUser: 'mob',
    editConf: (conf) => SITE.replace('{4}', '[a-z][a-z][a-z]') + conf,
    editRc: (rc) => rc.replace("'info',", "'info', 'sudo',"),
  });
  t.after(gitolite.stop);
  const before = gitolite.state();
  const made = (name) => `admin creates repository ${name}`;
  await new Project(t).check(
    [
      [
        [
          'a user ann',
          made('handbook'),
          'ann can clone handbook',
          "ann can't create branch a in handbook",
        ],
        /as written: allowed by conf\/gitolite.conf:9/,
      ],
      [
        ['a user ann in group interns', made('team/a'), "ann can't create branch a in team/a"],
        /test names/,
      ],
      [
        ['a user ann', made('docs/a'), "ann can't fast-forward branch master in docs/a"],
        /changing doc\/x: expected a refusal/,
      ],
      [
        [
          'a user ann',
          made('web'),
          'web has a commit on master',
          'admin creates tag v1 in web',
          "ann can't create branch master in web",
          'admin can create branch master in web',
        ],
      ],
      [
        [
          'the site user ivy',
          'the site repository private/plans',
          'ivy can clone private/plans',
          "ivy can't start a push to private/plans",
        ],
      ],
      [
        [
          made('private/a'),
          "anonymous can't clone private/a using http",
          "anonymous can't start a push to private/a using http",
        ],
      ],
      ['nothing under private/ is public', /private\/payroll is public: by git:/],
    ],
    gitolite.settings,
  );
  assert.equal(gitolite.state(), before);
});
