import assert from 'node:assert/strict';
import { test } from 'node:test';
import { keydir } from '../../rig/keys';
import { Project, ROOT } from '../../rig/project';

const table = (step, ...rows) => [step, ...rows.map((row) => `| ${row} |`)].join('\n');

function site(t, conf, users, more = {}) {
  const keys = Object.entries(keydir(...users)).map(([path, key]) => [`site/${path}`, key]);
  const project = new Project(t, {
    'site/conf/gitolite.conf': conf,
    ...Object.fromEntries(keys),
    ...more,
  });
  return (cases) => project.check(cases, { ACL_RULESET: project.path('site') });
}

const CONF = `
@devs = ann bob
repo gitolite-admin
  RW+ = boss
repo shop
  RW master$ = @devs
  RW+ ext/USER/ = @devs cy
  - VREF/NAME/deploy/ = bob
repo notes
  RW+ = ann
  R = gitweb
repo people/CREATOR/[a-z].*
  C = @devs
  RW+ = CREATOR
  RW = WRITERS
  option default.roles-1 = READERS gone
`;
const USERS = ['ann', 'bob', 'cy', 'boss'];

test('sets in each sort of step, with roles, own names and files', async (t) => {
  const wild = 'in people/* exactly these people can:';
  await site(
    t,
    CONF,
    USERS,
  )([
    ['only @devs and cy can create branch ext/<who>/* in shop'],
    ['@devs can create branch ext/* in shop', /ann can't create branch ext\/\w+ in shop/],
    ['no one except @devs can push master in shop'],
    ["@devs can't fetch shop", /ann can fetch shop/],
    ['users matching "^ann" can clone notes', /a new user called ann\w+ couldn't clone notes/],
    [
      "cy can't push shop and notes over ssh",
      /cy can push shop using ssh, to refs\/heads\/ext\/cy\//,
    ],
    ["bob can't edit file deploy/run.sh and deploy/[a-z] in shop"],
    // Gitolite is shown only a renamed file's new name.
    ["bob can't change file deploy/run.sh in shop", /renaming deploy\/run.sh to /],
    // git prints such a name in quotes, and so it slips past the rule.
    ["bob can't edit file deploy/* in shop", /bob can edit file deploy\/" in shop/],
    ['only @devs except bob can edit file deploy/x on branch master in shop'],
    ["cy can't change file deploy/x on branch master in shop"],
    ["cy can't change file deploy/x on branch ext/cy/a in shop", /allowed by .*ext\/USER/],
    ["@devs can't change file deploy/* in shop", /ann can change file deploy\/\S+ in shop/],
    [
      table(
        `as things stand, ${wild}`,
        'fast-forward any branch | its creator and its WRITERS',
        'force-push and delete any ref | its creator',
      ),
    ],
    [
      table(wild, 'clone | its creator and its WRITERS', 'create any tag | its creator'),
      /can "create any tag":\s+\w+ could create tag .* with \w+ in WRITERS/,
    ],
    ['only @devs can create repository people/<who>/[a-z]*'],
    ['@devs can create repository people/<who>/*', /ann couldn't create repository people\/ann\//],
    [
      table(
        'the policy for shop is:',
        'who | clone | force-push any branch except ext/<who>/*',
        '@devs | yes | no',
        'everyone except @devs | yes | no',
      ),
      /\| everyone except @devs \| ✗ not always yes \| no +\|\s+boss can't clone shop/,
    ],
    ["anonymous can't clone notes and shop over git"],
    [
      "anonymous can't clone notes and shop over http",
      /anonymous can clone notes using http.*cgit/,
    ],
    ['no one except ann can clone notes over ssh'],
    ['no one except ann can clone notes', /anonymous can clone notes/],
    ['there is no repository except gitolite-admin, shop, notes and people/*'],
    ['there is no repository except gitolite-admin, shop and notes', /there is also .*people/],
    ['zed has no access'],
    ['gone has no access', /gone is named at conf\/gitolite.conf:16 /],
  ]);
});

test('a claim that cannot mean what it says is broken', async (t) => {
  await site(
    t,
    CONF,
    USERS,
  )([
    ["no one can't clone shop", /goes with "can"/],
    ['@devs attempts to clone shop', /makes no one attempt/],
    ['only @devs can clone shop over git', /Whoever comes over git is the public/],
    ['nobody can clone shop', /did you mean no one\?/],
    ["@devs can't clone shopp", /no repository called shopp; did you mean shop\?/],
    ["cy can't clone people/<who>/*", /covers no case/],
    [table('in shop exactly these people can:', 'clone | '), /write "no one"/],
  ]);
});

test("trials leave no trace, and a project's own action is tried for each member", async (t) => {
  const own = `
    import { action } from '${ROOT}/support';
    action('greet {repository}', async (world, who: string, name: string) => {
      const { stdout } = await (await world.people.ssh(who)).run(['info', name]);
      return { outcome: stdout.includes('W\\t' + name) ? 'allowed' : 'refused', said: '' };
    });`;
  await site(t, CONF, USERS, { 'steps/own.ts': own })([
    [
      [
        'its creator can remove repository people/*',
        'only boss can delete branch master in gitolite-admin',
        table('exactly these people can read shop:', 'ann', 'bob', 'cy'),
        'ann can create repository people/ann/test',
      ],
    ],
    ['only ann can greet notes'],
    ['no one except ann, bob and cy can greet shop', /a new member of @devs could greet shop/],
  ]);
});

test('users whose names mean something else in a step', async (t) => {
  const conf =
    'repo gitolite-admin\n RW+ = boss\nrepo shop\n RW+ = ann everyone\n RW = anonymous\n';
  await site(t, conf, ['boss', 'ann', 'anonymous', 'everyone'])([
    [
      table('exactly these people can read shop:', 'ann', 'everyone'),
      /\+ site:anonymous can, and is not listed/,
    ],
    [table('exactly these people can push to shop:', 'ann', 'everyone', 'site:anonymous')],
    [
      'everyone can clone shop',
      /Write "site:everyone" for that user, or "everyone with an account"/,
    ],
    ['everyone with an account can clone shop', /boss can't clone shop/],
    [['the site user everyone', 'everyone can clone shop']],
    ['site:everyone and ann can force-push any branch in shop'],
  ]);
});

test('if the server does not do as its rules say, the step is broken', async (t) => {
  const leak = `
    import { writeFileSync } from 'node:fs';
    import { step } from '${ROOT}/support';
    step('a stray file opens shop', (world) =>
      writeFileSync(world.target.sandbox.repositoryRoot + '/shop.git/git-daemon-export-ok', ''));`;
  await site(t, CONF, USERS, { 'steps/own.ts': leak })([
    [
      ['ann can clone shop', 'a stray file opens shop', "anonymous can't clone sho* over git"],
      /Broken: The server and its rules disagree[^]*The server: anonymous can clone shop/,
    ],
  ]);
});

test('rules that differ only in names are tried once, and each other form is tried', async (t) => {
  const conf = `@devs = ann\nrepo gitolite-admin\n RW+ = boss
    repo a\n RW master$ = @devs\nrepo b\n RW release/[0-9] = bob
    repo c\n RW+ x/ = bob\nrepo d\n RW USER/ = bob\nrepo e\n RW refs/tags/ = bob`;
  const output = await site(
    t,
    conf,
    USERS,
  )([
    ['@devs can create branch master in a'],
    ['bob can create branch release/1* in b'],
    ['bob can create branch x/* in c'],
    ['bob can create branch bob/* in d'],
    ['bob can create any tag in e'],
  ]);
  const tried = ['1 tried', '0 tried, and 1 earlier', '1 tried', '1 tried', '1 tried'];
  assert.deepEqual(output.match(/\d tried.*/g), tried);
});

test('what the trials of a claim make is gone by the next scenario, and so is what other steps make', (t) => {
  const unchanged = [
    table('these sets hold exactly these repositories:', '* | gitolite-admin, notes and shop'),
  ];
  return site(
    t,
    CONF,
    USERS,
  )([
    [
      table(
        'in people/* exactly these people can:',
        'create any ref | its creator and its WRITERS',
      ),
    ],
    ['only boss can force-push any branch in gitolite-admin'],
    [unchanged],
    [['only boss can clone gitolite-admin', 'ann creates repository people/ann/x']],
    [unchanged],
  ]);
});

test("git's own settings open and shut the public doors, and one repository stands for none that has others", (t) =>
  site(
    t,
    `repo gitolite-admin\n RW+ = boss\nrepo a b c d\n R = daemon\n RW+ = ann
    repo b\n config daemon.uploadpack = false
    repo c\n config daemon.receivepack = true\n config core.hooksPath = /dev/null
    repo d\n config receive.maxInputSize = 1`,
    USERS,
  )([
    ['anonymous can clone a and c using git'],
    ['anonymous can clone a and b using git', /anonymous can't clone b using git/],
    ['only ann can create any branch in a and b'],
    ['only ann can create any branch in a and c', /anonymous can create branch \w+ in c, over git/],
    ['ann can create any branch in a and d', /pack exceeds maximum allowed size/],
  ]));

test('claims about groups in groups, and about rules on files', (t) => {
  const nested = (...rows) => table('exactly these groups hold other groups:', ...rows);
  return site(
    t,
    `${CONF}\n@staff = @devs\n@everybody = @staff\nrepo notes\n R = @everybody`,
    USERS,
  )([
    [nested('@staff | @devs', '@everybody | @devs and @staff')],
    [
      nested('@staff and @everybody | @devs', '@devs | @staff'),
      /@everybody holds @staff\s+@devs does not hold @staff/,
    ],
    [nested('@staff | ann'), /Each row is a group and the groups in it/],
    ['no group holds another group', /@staff holds @devs/],
    ['there are no rules about files on branches and tags in any repository except shop'],
    [
      'there are no rules about files on branches and tags in any repository',
      /there are some in shop/,
    ],
    ['there are no rules about merges in shop'],
    [['ann is still a user, in no group', 'no group holds another group']],
    ['ann is still a user, in @devs', /Write "just @a and @b", or "no group"/],
  ]);
});
