import assert from 'node:assert/strict';
import { test } from 'node:test';
import { keydir } from '../../rig/keys';
import { Project, ROOT } from '../../rig/project';
import { checkOnSites } from '../../rig/sites';

const gitolite = (conf, ...users) => ({
  'conf/gitolite.conf': `repo gitolite-admin\n RW+ = boss\n${conf}\n`,
  ...keydir('boss', ...users),
});

const WILD = gitolite(
  '@lab = ann bob\nrepo sets/..*\n C = @lab\n RW+ = CREATOR\n R = READERS',
  'ann',
  'bob',
  'cy',
);

const lace = (rules, users) => ({
  'rules/core.lace': `default deny "No"
deny "Nobody acts as another" [as_user !exact ""] ![as_group exact gitano-admin]
allow "Administrators" [group exact gitano-admin]
${rules}\n`,
  ...Object.fromEntries(
    Object.entries(users).flatMap(([user, group]) => [
      [`users/${user}/user.conf`, `real_name "${user}"\n`],
      [`groups/${group}.conf`, `members["*"] "${user}"\n`],
    ]),
  ),
});

test('a failure shows each step with its rule, and the words that would narrow the claim', (t) =>
  checkOnSites(t, [
    [
      WILD,
      [
        "cy can't clone sets/*",
        /in 3 steps\s+1\. ann creates repository sets\/\w+ +conf\/gitolite.conf:5 +C = @lab\s+2\. ann gives cy the role READERS .*\s+3\. cy clones sets\/\w+ +conf\/gitolite.conf:7 +R = READERS\s+If that is meant, write "cy except its READERS", or begin with "as things stand,"/,
      ],
      [
        [
          "as things stand, cy can't clone sets/*",
          "@lab and cy except its READERS and its creator can't clone sets/*",
        ],
      ],
      // The scenario made it, so the step is about it as it stands.
      [['ann creates repository sets/a', "cy can't clone sets/a"]],
      [
        "its READERS can't start a push to sets/*",
        /ann could start a push to sets\/\w+ \(a repository to come, made by ann,[^]*"its READERS except its creator"/,
      ],
      ['nothing under sets/ is public', /ann gives daemon the role READERS/],
      ['as things stand, nothing under sets/ is public'],
      ['As things stand, in sets/* exactly these people can:\n| clone | its creator |'],
    ],
    [
      gitolite('repo app\n RW = ivy', 'ivy'),
      [
        "ivy can't force-push branch master in app",
        /1\. ivy creates ref refs\/replace\/.*\s+2\. ivy force-pushes branch master in app/,
      ],
      [
        'the policy for app is:\n| who | force-push branch master |\n| ivy | no |',
        /✗ yes, not no[^]*in 2 steps/,
      ],
      ['as things stand, the policy for app is:\n| who | force-push branch master |\n| ivy | no |'],
      [['ivy attempts to force-push branch master in app', 'the attempt is refused']],
    ],
    [
      gitolite('repo app\n - refs/replace/ = ivy\n RWCD = ivy', 'ivy'),
      [
        'no one can force-push branch topic in app',
        /1\. ivy deletes branch topic in app.*\s+2\. ivy creates branch topic in app/,
      ],
    ],
    [
      lace(
        `allow "Managers" [group exact managers] [operation exact groupadduser] [targetgroup exact finance]
allow "Finance" [group exact finance] [operation exact read] [repository exact gitano-admin]`,
        { max: 'managers', fay: 'finance' },
      ),
      [
        "max can't clone gitano-admin",
        /1\. max adds user max to group finance +rules\/core.lace:4 +Managers\s+2\. max clones gitano-admin/,
      ],
      [["as things stand, max can't clone gitano-admin", 'only fay is in @finance']],
    ],
  ]));

test("a chain's steps are really sent, and then undone", async (t) => {
  const look = `
import { After } from '${ROOT}/node_modules/@cucumber/cucumber';
import { readdirSync } from 'node:fs';
After(function () {
  console.log('holds', readdirSync(this.target.sandbox.repositoryRoot, { recursive: true }).filter((path) => /^sets.*git$/.test(path)));
});`;
  const files = Object.entries(WILD).map(([path, text]) => [`site/${path}`, text]);
  const project = new Project(t, { ...Object.fromEntries(files), 'steps/look.ts': look });
  const output = await project.check([["cy can't clone sets/*", /in 3 steps/]], {
    ACL_RULESET: project.path('site'),
  });
  assert.match(output, /holds \[\]/);
  const log = project.read('reports/cucumber.html');
  for (const sent of [
    /ann\$ ssh create sets\//,
    /ann\$ ssh perms sets\/\w+ \+ READERS cy/,
    /cy\$ git clone/,
  ])
    assert.match(log, sent);
});

test('a route that no sandbox runs fails the claim untried, and says so', async (t) => {
  const files = Object.entries(gitolite('repo payroll\n R = ann', 'ann', 'bob')).map(
    ([path, text]) => [`site/${path}`, text],
  );
  const rc = `%RC = (ENABLE => ['info', 'ssh-authkeys', 'Shell bob']);\n1;\n`;
  const project = new Project(t, { ...Object.fromEntries(files), rc });
  await project.check(
    [["bob can't clone payroll", /This was not tried, as a sandbox never runs .*Shell/]],
    {
      ACL_RULESET: project.path('site'),
      ACL_GITOLITE_RC: project.path('rc'),
    },
  );
});

test('a refusal is read back as no change, whatever was so before', (t) =>
  checkOnSites(t, [
    [
      lace('', { ann: 'staff', bob: 'guests' }),
      [["bob can't add user ann to group staff", "bob can't remove user bob from group staff"]],
      ['only @gitano-admin can remove user bob from group staff'],
    ],
  ]));
