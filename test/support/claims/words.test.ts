import { test } from 'node:test';
import { keydir } from '../../rig/keys';
import { Project } from '../../rig/project';
import { checkOnSites } from '../../rig/sites';

const gitolite = (conf, ...users) => ({
  'conf/gitolite.conf': `repo gitolite-admin\n RW+ = boss\n${conf}\n`,
  ...keydir('boss', ...users),
});

const table = (step, ...rows) => [step, ...rows.map((row) => `| ${row} |`)].join('\n');

const SITE = gitolite(
  `@devs = ann bob
@audit = bob cy
@ops = dee
repo shop
  - refs/replace/ = @all
  RW master$ = @devs
  - master$ = @devs
  RW+ refs/heads/ = @devs
  R = @audit
  - VREF/NAME/deploy/ = bob
repo ledger
  - refs/replace/ = @all
  RW = ann
repo handbook
  R = daemon gitweb`,
  'ann',
  'bob',
  'cy',
  'dee',
);

test('read, push to, rewrite and edit file', (t) =>
  checkOnSites(t, [
    [
      SITE,
      [['dee can read handbook', "dee can't read shop", "dee can't clone handbook over ssh"]],
      ["dee can't read handbook", /over git: expected a refusal/],
      ["dee can't clone handbook", /over git: expected a refusal/],
      ['dee can clone handbook', /the server refused it/],
      [['only @devs can push to shop', 'bob can push to branch master in shop']],
      ["@audit can't push to shop", /bob can push to shop, to refs\/heads\//],
      [['no one can rewrite history in ledger', 'no one can rewrite branch master in shop']],
      ['no one can rewrite history in shop', /ann can rewrite history in shop, .*refs\/heads\//],
      [["bob can't edit file deploy/run in shop", 'ann can edit file deploy/run in shop']],
      ["bob can't edit file README in shop", /the server allowed it/],
    ],
  ]));

test('what alone is read or public, and who alone is in a group', (t) =>
  checkOnSites(t, [
    [
      SITE,
      ['cy can read only shop and handbook'],
      ['cy can read only shop', /cy can read handbook, over git/],
      ['cy can read only shop, ledger and handbook', /cy can't read ledger/],
      ['only handbook is public'],
      ['only handbook and shop are public', /anonymous can't clone shop/],
      ['only shop is public', /anonymous can clone handbook/],
      [
        [
          'only ann and bob are in @devs',
          'only dee is in @ops',
          'no one is in both @devs and @ops',
        ],
      ],
      ['only ann is in @devs', /@devs also holds bob/],
      ['only ann, bob and cy are in @devs', /@devs does not hold cy/],
      ['no one is in both @devs and @audit', /@devs and @audit both hold bob/],
      ['no one is in both @devs and @audits', /no group @audits; did you mean @audit\?/],
    ],
  ]));

test('"any other" leaves out the refs that a table has named for the same move', (t) => {
  const exactly = (...rows) => table('in shop exactly these people can:', ...rows);
  const policy = (first) =>
    table(
      'the policy for shop is:',
      `who | ${first} | force-push any other branch`,
      'ann | no | yes',
    );
  return checkOnSites(t, [
    [
      SITE,
      [exactly('force-push branch master | no one', 'force-push any other branch | @devs')],
      [
        exactly('delete branch master | no one', 'force-push any other branch | @devs'),
        /ann can't force-push branch master/,
      ],
      [
        exactly('force-push any branch | no one', 'force-push any other branch | @devs'),
        /holds no ref/,
      ],
      [policy('force-push branch master')],
      [policy('delete branch master'), /not always yes/],
    ],
  ]);
});

test('fork is an action, and a role can be taken back', async (t) => {
  const wild = gitolite(
    'repo shop\n R = ann\nrepo lab/CREATOR/..*\n C = ann bob\n RW+ = CREATOR\n R = READERS',
    'ann',
    'bob',
  );
  const rc = `%RC = (ROLES => { READERS => 1 }, ENABLE => [qw(info perms create fork ssh-authkeys)]);\n1;\n`;
  const files = Object.entries(wild).map(([path, text]) => [`site/${path}`, text]);
  const project = new Project(t, { ...Object.fromEntries(files), rc });
  await project.check(
    [
      [['ann can fork shop', "bob can't fork shop", "ann can't fork shop to lab/bob/a"]],
      ['no one can fork shop', /ann can fork shop, under the name lab\/ann\//],
      [
        [
          'ann forks shop to lab/ann/a',
          'ann gives bob the role READERS in lab/ann/a',
          'bob can clone lab/ann/a',
          "bob can't take the role READERS from bob in lab/ann/a",
          'ann takes the role READERS from bob in lab/ann/a',
          "bob can't clone lab/ann/a",
        ],
      ],
    ],
    { ACL_RULESET: project.path('site'), ACL_GITOLITE_RC: project.path('rc') },
  );
});
