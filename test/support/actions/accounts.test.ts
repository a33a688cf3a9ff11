import assert from 'node:assert/strict';
import { test } from 'node:test';
import { Project } from '../../rig/project';
import { startServer } from '../../rig/server';

const SITE = {
  'ruleset/users/ivy/user.conf': 'real_name "Ivy"\nemail_address "ivy@example.invalid"\n',
  'ruleset/groups/devs.conf': 'description "Devs"\nmembers["*"] "ivy"\nmembers["*"] "left"\n',
};
const RULES = `
allow "A helper may read as anyone" [as_user exact helper] [operation exact read]
allow "A helper may do what people would" [as_user exact helper] [user exact ivy]
allow "Only by as" [as_user exact odd] [user exact odd] [operation !exact whoami]
deny "Not plainly" [anyof [user exact odd] [user exact locked]] [as_user exact ""] [anyof [operation exact sshkey] [operation exact passwd]]
`;

test("a refusal counts only if every ordinary way is refused, for a site's own users too", async (t) => {
  const project = new Project(t);
  const ACL_RULESET = project.ruleset('simple', (text) => RULES + text);
  project.write(SITE);
  const untrue = [
    ['a user ann', "ann can't remove the key of ann"],
    ['a user odd', "odd can't add a key for odd"],
    ['a user odd', "odd can't set the password of odd"],
    ...[
      'act as admin',
      'change the email of ivy',
      'remove user ivy from group devs',
      'rename user ivy to eve',
      'remove user ivy',
    ].map((action) => ['a user helper', `helper can't ${action}`]),
  ];
  const sound = [
    ['a user locked', "locked can't remove the key of locked", 'locked can log in'],
    ['ivy removes the key of ivy', "ivy can't log in"],
    ['admin removes the key of ivy', "ivy can't log in"],
    [
      'a user ivy in group devs',
      'admin removes user ivy from group devs',
      'admin removes group devs',
    ],
    ['admin renames user ivy to eve', 'eve can log in', "ivy can't log in"],
    ['admin removes user ivy', "ivy can't log in"],
  ];
  const { failures } = await project.run([...untrue, ...sound], { ACL_RULESET });
  assert.deepEqual(
    failures.map(
      (failure) =>
        failure && (/the server allowed it/.exec(failure.message)?.[0] ?? failure.message),
    ),
    [...untrue.map(() => 'the server allowed it'), ...sound.map(() => undefined)],
  );
});

test("with exact names, a name that a site's group lists is not taken", async (t) => {
  const project = new Project(t);
  const ruleset = project.ruleset('simple');
  project.write(SITE);
  const server = await startServer(t, ruleset);
  const before = server.state();
  const { failures } = await project.run(['a user left'], {
    ...server.settings,
    ACL_EXACT_NAMES: '1',
  });
  assert.match(failures[0].message, /group devs lists left/);
  assert.deepEqual(server.state(), before);
});
