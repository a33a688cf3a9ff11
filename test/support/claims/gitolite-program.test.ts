// With no snapshot, a claim covers all that a GROUPLIST_PGM could say. Real Gitolite shows what that is.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { startGitolite } from '../../rig/gitolite';
import { keydir } from '../../rig/keys';
import { Project } from '../../rig/project';
import { checkOnSites } from '../../rig/sites';

const CONF = `@devs = ann
@staff = @devs
repo gitolite-admin
  RW+ = admin
repo code
  R = @devs
repo shared
  RW = WRITERS
repo made
  RW = CREATOR
repo frozen
  - = @staff
  RW = @devs
repo own
  R = ann
`;

/** The groups that the program gives a user, what they may then do, and a claim that this makes untrue. */
const GIVEN = [
  ['daemon devs', 'code R any', "anonymous can't clone code using git"],
  ['gitweb devs', 'code R any', "anonymous can't browse code"],
  ['daemon devs', 'code R any', "bob except @devs can't read code"],
  ['daemon devs', 'code R any', 'only @devs can read code'],
  ['bob WRITERS', 'shared W any', "bob can't push to shared"],
  ['carl CREATOR', 'made W any', "carl can't push to made"],
  ['dora devs', 'frozen W refs/heads/master', "dora can't create branch master in frozen"],
];

const site = (conf) => ({
  'conf/gitolite.conf': conf,
  ...keydir('admin', 'ann', 'bob', 'carl', 'dora'),
  'gitolite.rc': `%RC = (GROUPLIST_PGM => 'groups', ROLES => { WRITERS => 1 }, ENABLE => [qw(info daemon gitweb)]); 1;`,
});

test('the program may give the public a group, anyone a role, and a group without those around it', async (t) => {
  const project = new Project(t, { given: GIVEN.map(([line]) => `${line}\n`).join('') });
  project.write({ groups: `sed -n "s/^$1 //p" ${project.path('given')}\n` });
  const real = await startGitolite({
    editConf: () => CONF,
    editRc: (rc) => rc.replace(/(?<=GROUPLIST_PGM => ')[^']*/, `sh ${project.path('groups')}`),
  });
  t.after(real.stop);
  for (const [line, access] of GIVEN) {
    const [[user], [repository, ...rest]] = [line.split(' '), access.split(' ')];
    assert.doesNotMatch(real.run('gitolite', 'access', repository, user, ...rest), /DENIED/);
  }
  const claims = GIVEN.map(([, , claim]) => claim);
  await checkOnSites(t, [
    [
      site(CONF),
      ...claims.map((claim) => [claim, /^WrongVerdict[^]*harmless GROUPLIST_PGM/]),
      ...claims.map((claim) => [
        `as things stand, ${claim}`,
        /^WrongVerdict[^]*harmless GROUPLIST_PGM/,
      ]),
      [['only ann can read own', "anonymous can't push to shared", "bob can't push to code"]],
    ],
    [site(`${CONF}# gitano-acl: harmless GROUPLIST_PGM\n`), [claims]],
  ]);
});

test('a group that the program may give keeps a step of single names from saying "can"', (t) => {
  const conf = 'repo app\n - = @banned\n RW+ = @all\nrepo docs\n RW+ = ann\n';
  const refused = /^WrongVerdict[^]*ann \(if in @banned\) couldn't/;
  const fromClone = (who) => [
    `${who} clones app`,
    `${who} makes change to master in app`,
    `${who} can push master in app`,
  ];
  return checkOnSites(
    t,
    [conf, `${conf}# gitano-acl: harmless GROUPLIST_PGM\n`].map((text) => [
      site(text),
      ['ann can create branch topic in app', refused],
      ['the policy for app is:\n| who | create branch topic |\n| ann | yes |', /if in @banned/],
      [fromClone('ann'), refused],
      [['ann can clone app', 'ann can create branch topic in docs']],
      // A user whom the scenario made is in no directory.
      [['a user zoe', 'zoe can create branch topic in app', ...fromClone('zoe')]],
    ]),
  );
});

test('an attempt, and a push from a clone, allow for the groups that the program may give', (t) => {
  const conf = 'repo app\n - = @banned\n RW+ = @ldap ann\n R = @all\nrepo secret\n R = @ldap\n';
  const edits = ['bob clones app', 'bob makes change to master in app'];
  return checkOnSites(t, [
    [
      site(`${conf}# gitano-acl: harmless GROUPLIST_PGM\n`),
      [
        [...edits, "bob can't push master in app"],
        /bob \(if in @ldap\) could push master in app\n(?![^]*and bob)/,
      ],
      [`bob can't reach secret as "secret.git" using ssh`, /bob \(if in @ldap\) could reach/],
      ['bob attempts to push to app', /no verdict: bob \(if in @ldap\) would be allowed/],
      ['ann attempts to push to app', /no verdict: ann \(if in @banned\) would be refused/],
      [
        [
          'bob attempts to push to secret',
          'the attempt is refused',
          'bob attempts to clone app',
          'the attempt is allowed',
        ],
      ],
    ],
  ]);
});
