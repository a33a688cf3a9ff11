import assert from 'node:assert/strict';
import { test } from 'node:test';
import { Project } from '../../rig/project';
import { startServer } from '../../rig/server';

const table = (step, ...rows) => [step, ...rows.map((row) => `| ${row} |`)].join('\n');

test('on Gitano, sets cover settings, accounts and what is to come', async (t) => {
  const project = new Project(t);
  const rules = [
    'allow "Old" [as_user exact ""] [operation exact read] [config/project/archived exact true]',
    'allow "Labs" [as_user exact ""] [operation exact read] [repository prefix labs/]',
    'allow "Helpdesk" [as_user exact ""] [group exact helpdesk] [operation exact userdel] [targetuser prefix ext-]',
    'allow "Club" [as_user exact ""] [operation exact groupadduser] [member prefix ext-] [targetgroup exact club]',
    'allow "Attic" [as_user exact ""] [operation exact createrepo] [repository prefix attic/]',
    '',
  ].join('\n');
  const qvarn = [
    'a user ian in group developers',
    table('these repositories:', 'name | writers', 'qvarn | developers'),
  ];
  await project.check(
    [
      ['no repository is public', /anonymous could clone labs\/\S+ \(a repository to come\)/],
      ['as things stand, nothing under private/ is public'],
      ['nothing under private/ is public', /sets project.archived to "true" in private\//],
      [
        [
          'admin creates repository private/old',
          'admin sets project.archived to "true" in private/old',
          'nothing under private/ is public',
        ],
        /anonymous can clone private\/old/,
      ],
      ['only repositories with public set to "yes" are public', /anonymous could clone/],
      [
        [
          ...qvarn,
          'only @gitano-admin and its writers can force-push any branch and any tag in qvarn',
        ],
      ],
      [
        'no one except @gitano-admin and its writers can force-push any tag in any repository',
        /a new member of @guests could force-push tag .*guests is guests/,
      ],
      [
        [
          ...qvarn,
          'only @gitano-admin can set * to "x" in qvarn',
          'admin can clone any repository',
        ],
      ],
      [[...qvarn, 'only @gitano-admin can remove repository qvarn', 'ian can clone qvarn']],
      [[...qvarn, 'only @gitano-admin can rename repository qvarn to other']],
      [[...qvarn, 'only @gitano-admin and @developers can change file *.c in qvarn']],
      [
        table(
          'as things stand, exactly these people can:',
          'remove user ext-* | @gitano-admin and @helpdesk',
          'create group any group | @gitano-admin',
          'add user <who> to group any group | @gitano-admin',
          'add a key for <who> | everyone',
        ),
      ],
      [
        'no one except @gitano-admin can remove user any user',
        /a new member of @helpdesk could remove user ext-/,
      ],
      [
        [
          'a user ann',
          'a user ext-bob',
          'a group club',
          'no one except @gitano-admin can add user <who> to group club',
        ],
        /ext-bob can add user ext-bob to group club/,
      ],
      [
        [...qvarn, "ian can't copy repository qvarn to any repository"],
        /ian can copy repository qvarn to attic\//,
      ],
      [[...qvarn, 'a user olive', "@developers can't act as everyone"]],
      [
        [...qvarn, 'ian has no access'],
        /ian has the key [^]*ian is named at groups\/developers.conf/,
      ],
      [[...qvarn, 'admin removes user ian', 'ian has no access']],
    ],
    { ACL_RULESET: project.ruleset('team', (text) => rules + text) },
  );
});

test('on Gitano, a set covers each kind of value, users to come as targets, and plain commits', async (t) => {
  const project = new Project(t);
  const rules = [
    'allow "Typo" [as_user exact ""] [operation exact read] [config/open pcre "^(yes|yess)$"]',
    'allow "Standing in" [as_group exact helpdesk] [group exact interns] [operation exact whoami]',
    'allow "Tagging" [as_user exact ""] [group exact taggers] [repository exact web] [anyof [operation exact write] [newtype exact tag]]',
    '',
  ].join('\n');
  const unlisted = 'no one except @gitano-admin, its readers, its writers and its guests can clone';
  const closed =
    'any repository except repositories with public set to "yes" and repositories with open';
  const web = ['a repository web', 'a user tess in group taggers'];
  await project.check(
    [
      [`${unlisted} ${closed} set to "yes"`, /could clone .*open is yess/],
      [`as things stand, ${unlisted} ${closed} matching "^yess?$"`],
      [
        'no one except @gitano-admin can act as any user',
        /a new member of @helpdesk could act as .*a new member of @interns/,
      ],
      ['only @gitano-admin can change file * in gitano-admin'],
      [[...web, 'only @gitano-admin and @taggers can create any tag in web']],
      [[...web, 'only @gitano-admin can create any tag as a plain commit in web']],
      [
        [
          ...web,
          "tess can't create tag v1 as a plain commit in web",
          'tess can create tag v1 in web',
        ],
      ],
      [[...web, "admin can't create tag v1 as a plain commit in web"], /allowed/],
    ],
    { ACL_RULESET: project.ruleset('team', (text) => rules + text) },
  );
});

test('a live server is asked about each real user and repository, and about nothing else', async (t) => {
  const project = new Project(t);
  const server = await startServer(t);
  for (const command of [
    'user add ann ann@example.invalid Ann',
    'user add bob bob@example.invalid Bob',
    'group add crew Crew',
    'group adduser crew ann',
    'create web',
    'create private/books',
  ])
    await server.ssh(command);
  const before = server.state();
  const output = await project.check(
    [
      ['no one except @gitano-admin can clone private/*'],
      ["@crew can't clone any repository", /ann can clone web/],
      ["@crew and bob can't force-push any branch in private/*"],
      [
        "@crew can't force-push branch master in any repository",
        /a live server does not say which refs/,
      ],
      ["@crew can't remove repository private/*", /@sandbox/],
      ['no one can create repository labs/*', /cannot be asked who could create/],
      ["@crow can't clone web", /did you mean @crew\?/],
      ["anonymous can't start a push to any repository"],
      [
        [
          'a user cy',
          'a repository mine',
          "cy can't create any ref except any branch in mine",
          'everyone can clone mine and web',
        ],
      ],
      [
        ['a user cy', 'a repository mine', "cy can't create any branch in mine"],
        /cy can create branch cy\//,
      ],
      ['ann has no access', /ann is named at groups\/crew.conf/],
      ['zed has no access'],
    ],
    server.settings,
  );
  assert.match(output, /2 people and the public × 1 repository; 3 tried/);
  assert.deepEqual(server.state(), before);
});
