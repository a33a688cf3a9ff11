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
@archive = private/old private/foo.bar
repo @archive
    R = ivy MANAGERS
repo tags/.*
    RW refs/tags/ = @all
repo private/CREATOR/..*
    C = @all
    RW+ = CREATOR
repo gitolite-admin
    RW = @clerks
    - VREF/NAME/ = @clerks
@clerks = ivy
`;

test('on a live Gitolite: test names, real users, paths, the whole site, and its own HTTP mode', async (t) => {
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
        /changing doc\/file.txt: expected a refusal/,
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
      [['a user ann', made('private/foo-bar'), "ann can't clone private/foo-bar"]],
      [
        [
          'a user ann',
          made('tags/a'),
          'ann can create tag v1 in tags/a',
          "ann can't fast-forward tag v1 in tags/a",
        ],
      ],
      [['no MANAGERS user exists on server', 'no private/old user exists on server']],
      ['the site user MANAGERS', /no user called MANAGERS/],
      ['no gitano-admin repository exists on server', /already exists/],
      ['no private/plans repository exists on server', /already exists/],
      [['a user ann', made('web'), "ann can't push web over ssh"], /to refs\/heads\/ann\//],
      [
        [
          'a user ann',
          made('private/a'),
          "ann can't push private/a over ssh",
          "ann can't create user zed",
        ],
      ],
      [
        ['the site group clerks', 'a user ann in group clerks', "ann can't create user zed"],
        /would alter the live site/,
      ],
      ['nothing under private/ is public', /private\/payroll is public: by git:/],
    ],
    gitolite.settings,
  );
  assert.equal(gitolite.state(), before);
});

test('a repository that the administrator may not read exists, or cannot be told', async (t) => {
  const hidden = `repo secret\n R = ivy\nrepo secret home/.*\n - = admin\n option deny-rules = 1\nrepo home/CREATOR/..*\n C = ivy\n RW+ = CREATOR\n`;
  const gitolite = await startGitolite({ editConf: (conf) => hidden + conf });
  t.after(gitolite.stop);
  await new Project(t).check(
    [
      [
        [
          'the site repository secret',
          'repository secret exists',
          'no web repository exists on server',
        ],
      ],
      ['no secret repository exists on server', /already exists/],
      ['no home/ivy/notes repository exists on server', /cannot be told: ivy could have made it/],
    ],
    gitolite.settings,
  );
});

test("git's hold on the current branch settles a set only where the rules would refuse too", async (t) => {
  const gitolite = await startGitolite({
    editConf: (conf) => `repo kept.*\n RW = @all\nrepo free.*\n RW+ = @all\n${conf}`,
  });
  t.after(gitolite.stop);
  const claim = (name) => [
    'a user ann',
    `admin creates repository ${name}`,
    `ann can't delete branch master* except branch master?* in ${name}`,
  ];
  await new Project(t).check(
    [[claim('kept')], [claim('free'), /Broken[^]*current branch/]],
    gitolite.settings,
  );
});
