// Claims that an owner, an earlier conf or one of Gitolite's features defeats.
import { test } from 'node:test';
import { keydir } from '../../rig/keys';
import { checkOnSites } from '../../rig/sites';

const untrue = (steps, how) => [steps, new RegExp(`^WrongVerdict[^]*${how}`)];
const site = (conf, features = '', settings = '') => ({
  'conf/gitolite.conf': `repo gitolite-admin\n RW+ = boss\n${conf}\n`,
  ...keydir('boss', 'ann', 'bob', 'carl'),
  'gitolite.rc': `%RC = (GIT_CONFIG_KEYS => '.*', ROLES => { READERS => 1, WRITERS => 1, OWNERS => 1 }, ${settings}
    ENABLE => [qw(info perms git-config ${features})]); 1;`,
});
const OWNED = "OWNER_ROLENAME => 'OWNERS',";

test('an owner can give roles, wherever the role comes from', (t) =>
  checkOnSites(t, [
    [
      site('@OWNERS = ann\nrepo secret\n RW = boss\n R = READERS', '', OWNED),
      untrue("ann can't read secret", 'role READERS'),
      ["as things stand, ann can't read secret"],
      ["ann can't push to secret"],
    ],
    [
      site(
        'repo @base\n R = READERS OWNERS\n=begin template-data\nrepo notes = base\n OWNERS = ann\n=end',
        '',
        OWNED,
      ),
      untrue("carl can't read notes", 'ann gives carl the role'),
      ["carl can't push to notes"],
    ],
    [
      site(
        'repo w/..*\n C = ann\n RW+ = WRITERS\n option default.roles-1 = WRITERS %GL_CREATOR',
        'set-default-roles',
      ),
      untrue("as things stand, ann can't push to w/*", 'RW\\+ = WRITERS'),
    ],
  ]));

test('a claim covers what an earlier conf may have left', (t) =>
  checkOnSites(t, [
    [
      site('repo w/..*\n C = ann\n RW+ = CREATOR\n R = READERS\nrepo w/alpha docs\n R = bob'),
      untrue("ann can't push to w/alpha", 'made by ann'),
      untrue("carl can't read w/alpha", 'carl in READERS'),
      ["as things stand, ann can't push to w/alpha"],
      ["bob can't push to w/alpha"],
      ["ann can't push to docs"],
    ],
    [
      site('repo old/..*\n R = bob\nrepo lib/.*\n R = carl\nrepo docs lib/a\n R = bob'),
      untrue("bob can't read any repository except docs and lib/*", 'old/.*left from earlier'),
      ["carl can't read any repository except lib/a"],
    ],
  ]));

test("a claim covers what Gitolite's features grant", (t) =>
  checkOnSites(t, [
    [
      site(
        'repo gitolite-admin\n RW master = ann\n RW VREF/NAME/keydir/ = ann\n - VREF/NAME/ = ann\nrepo secret\n R = @ops',
        'keysubdirs-as-groups',
      ),
      untrue('no one except boss can add user carl to group ops', 'keydir/ops/carl'),
    ],
    [
      site(
        'repo gitolite-admin\n RW master = ann\n RW VREF/NAME/keydir/.*@ci-[0-9]+\\.pub$ = ann\n - VREF/NAME/ = ann',
      ),
      untrue('no one except boss can add a key for boss', 'boss@ci-'),
    ],
    [
      site(
        'repo secret\n RW = ann\nrepo copy\n R = carl\n option upstream.url = ../secret.git',
        'sskm upstream',
      ),
      untrue('no one except boss can add a key for bob', 'sskm'),
      untrue("carl can't read secret", 'upstream'),
      untrue('no one can rewrite history in copy', 'upstream'),
      ["bob can't read secret"],
    ],
    [
      site(
        'repo w/..*\n C = ann\n - refs/replace/ = @all\n RW+ = bob\n config receive.denyNonFastForwards = true\n config receive.denyDeletes = true\n option user-configs = receive\\.deny.*',
        'config',
      ),
      untrue("as things stand, ann can't force-push branch master in w/*", 'config'),
      untrue("bob can't force-push branch master in w/*", 'config'),
      ["as things stand, bob can't force-push branch master in w/*"],
      ['no one except ann can create repository w/*'],
      ["carl can't push to w/*"],
    ],
    [
      site('repo line\n RW+M = ann\n RW+ = bob'),
      untrue("bob can't push a merge to branch master in line", 'deletes'),
    ],
    [
      site('repo gitolite-admin\n RW drafts/ = ann', 'symbolic-ref'),
      untrue("ann can't create user eve", 'point'),
    ],
    [
      site('repo secret\n R = ann', 'chat'),
      untrue("bob can't read secret", 'harmless chat'),
      untrue('no repository is public', 'harmless chat'),
      untrue("anonymous can't clone secret using git", 'harmless chat'),
      [['as things stand, no repository is public', "anonymous can't push to secret"]],
    ],
    [site('repo secret\n R = ann\n# gitano-acl: harmless chat', 'chat'), ["bob can't read secret"]],
  ]));

test('a claim follows an alias from every name that it covers', (t) => {
  const aliased = (conf, aliases) => site(conf, 'Alias', `REPO_ALIASES => { ${aliases} },`);
  const [wild, named] = ['repo fin/..*\n C = ann\n RW = ann', 'repo fin/a\n R = ann'];
  const open = 'repo pub/x\n R = bob';
  const [exact, prefix] = ["'fin/old' => 'pub/x'", "PREFIX_MAPS => { 'fin/' => 'pub/' }"];
  return checkOnSites(t, [
    [
      aliased(`${named}\n${open}`, exact),
      untrue("bob can't read fin/*", 'fin/old \\(an alias\\), by fetching pub/x'),
      untrue("as things stand, bob can't read fin/*", 'fin/old \\(an alias\\)'),
      [['bob can read only pub/x', "bob can't push to fin/*", "carl can't read fin/*"]],
      [["as things stand, carl can't read fin/*", "bob can't give bob the role READERS in fin/*"]],
    ],
    [
      aliased(`${named}\n${open}`, "'fin/~old' => 'pub/x'"),
      untrue("bob can't read fin/*", 'fin/~old'),
      untrue("as things stand, bob can't read fin/*", 'fin/~old'),
    ],
    [
      aliased(`${wild}\n${open}`, exact),
      untrue("as things stand, bob can't read fin/*", 'fin/old'),
      untrue('ann can read fin/*', 'fin/old'),
      ["carl can't read fin/*"],
    ],
    ...[wild, named].map((conf) => [
      aliased(`${conf}\n${open}`, prefix),
      untrue("bob can't read fin/*", 'Alias'),
      untrue("as things stand, bob can't read fin/*", 'Alias'),
      [["carl can't read fin/*", "bob can't push to fin/*"]],
    ]),
    [
      aliased('repo old\n R = bob\nrepo new\n R = ann', "old => 'new'"),
      untrue("bob can't read old", 'Alias'),
      [['ann can read old', "carl can't read old"]],
    ],
    [
      aliased('repo old\n R = ann\nrepo w/..*\n C = ann\n R = READERS', "old => 'w/x'"),
      untrue("bob can't read old", 'Alias'),
    ],
    [
      aliased(`${named}\nrepo pub/x\n R = bob carl`, "'fin/old' => { bob => 'pub/x' }"),
      untrue("bob can't read fin/*", 'fin/old'),
      ["carl can't read fin/*"],
    ],
  ]);
});

test('with no snapshot, GROUPLIST_PGM may add to a group that the conf defines', (t) => {
  const conf = '@devs = ann\nrepo secret\n R = @devs\nrepo exams\n R = @ldap\nrepo own\n R = ann';
  const program = "GROUPLIST_PGM => 'groups',";
  return checkOnSites(t, [
    [
      site(conf, '', program),
      untrue("bob can't read secret", 'bob \\(if in @devs\\)[^]*harmless GROUPLIST_PGM'),
      ['only ann is in @devs', /Only the server knows who is in @devs/],
      [['only @devs can read secret', "bob can't read own", "bob can't push to secret"]],
    ],
    [
      site(`${conf}\n# gitano-acl: harmless GROUPLIST_PGM`, '', program),
      untrue("bob can't read exams", 'if in @ldap'),
      [["bob can't read secret", 'only ann is in @devs']],
    ],
  ]);
});

test('a table of single names covers what those who exist could bring about', (t) => {
  const conf =
    '@OWNERS = ann\n@devs = boss\nrepo secret\n RW = @devs WRITERS\nrepo docs\n R = daemon';
  const tables = [
    'exactly these people can read secret:\n| boss |',
    'exactly these people can push to secret:\n| boss |',
    'exactly these repositories are public:\n| docs |',
  ];
  return checkOnSites(t, [
    [
      site(conf, 'daemon', OWNED),
      ...tables.map((table) => untrue(table, 'ann gives \\w+ the role WRITERS')),
      [tables.map((table) => `as things stand, ${table}`)],
    ],
    [site(`${conf}\nrepo w/..*\n C = ann\n R = daemon`, 'daemon'), [tables]],
  ]);
});

test('sudo lends every command that grants something', (t) => {
  const lent = (conf, features) =>
    site(`repo gitolite-admin\n RW drafts/ = carl\n${conf}`, `sudo ${features}`);
  const forks = (reader) => `repo secret\n R = ann\nrepo forks/..*\n C = ann\n R = ${reader}`;
  return checkOnSites(t, [
    [
      lent(forks('@all'), 'fork'),
      untrue("carl can't read secret", 'carl forks[^]*as user ann[^]*carl clones forks/'),
      untrue("carl can't create any branch in forks/*", 'as user ann'),
      [["bob can't read secret", "bob can't push to forks/*", "carl can't push to secret"]],
    ],
    [lent(forks('daemon'), 'fork daemon'), untrue("carl can't read secret", 'anonymous clones')],
    [
      lent('repo secret\n RW = ann', 'sskm'),
      untrue("carl can't read secret", 'sudo'),
      untrue('as things stand, no one except boss and ann can add a key for ann', 'sudo'),
      ["bob can't read secret"],
    ],
    [
      lent('repo secret\n RW = ann', 'newbranch'),
      untrue("carl can't create any branch in secret", 'sudo'),
      ["carl can't read secret"],
    ],
    [
      lent('repo w/..*\n C = ann\n RW = CREATOR\n option user-configs = core\\..*', 'config'),
      untrue("carl can't push to w/*", 'sudo'),
    ],
    [
      lent('repo w/..*\n C = ann\n RW = CREATOR', 'D'),
      untrue("carl can't rewrite history in w/*", 'remove'),
      ["carl can't force-push branch master in w/*"],
    ],
  ]);
});

test('a file that is included by the name of the host is not understood without that name', (t) => {
  const files = (settings) => ({
    ...site('repo app\n R = ann\ninclude "hosts/%HOSTNAME.conf"', '', settings),
    'conf/hosts/north.conf': 'repo app\n R = bob\n',
  });
  return checkOnSites(t, [
    [files(''), ["bob can't read app", /^Broken[^]*HOSTNAME, which is not understood/]],
    [files("HOSTNAME => 'north',"), untrue("bob can't read app", 'north.conf')],
    [files("HOSTNAME => 'south',"), ["bob can't read app"]],
  ]);
});

test('a copy shows its source, though either is yet to come', (t) => {
  const [main, wild] = ['repo main\n RW+ = ann', 'repo w/..*\n C = ann\n RW+ = ann'];
  const views = `${main}\nrepo views/..*\n C = bob\n R = CREATOR`;
  return checkOnSites(
    t,
    [
      ['w/*', `${wild}\nrepo part\n R = bob\n config gitolite.partialCopyOf = w/x`, 'partial-copy'],
      ['w/*', `${wild}\nrepo copy\n R = bob\n option upstream.url = ../w/x.git`, 'upstream'],
      ['main', `${views}\n config gitolite.partialCopyOf = main`, 'partial-copy'],
      ['main', `${views}\n option user-configs = gitolite\\..*`, 'partial-copy', 'config'],
      ['main', `${views}\n option user-options = upstream\\..*`, 'upstream', 'option'],
    ].map(([source, conf, feature, command = '']) => [
      site(conf, `${feature} ${command}`),
      untrue(`bob can't read ${source}`, `(${feature}|bob clones part)`),
      [[`bob can't push to ${source}`, `as things stand, carl can't read ${source}`]],
    ]),
  );
});

test('with HTTP_ANON_USER, the public can run commands', (t) => {
  const conf = 'repo w/..*\n C = @all\nrepo app\n RW dev = @all\nrepo mine/..*\n C = ann';
  return checkOnSites(t, [
    [
      site(conf, 'D symbolic-ref', "HTTP_ANON_USER => 'web',"),
      untrue("anonymous can't create repository w/*", 'HTTP_ANON_USER'),
      untrue('no one except everyone can create repository w/*', 'HTTP_ANON_USER'),
      untrue("anonymous can't remove repository w/*", 'HTTP_ANON_USER'),
      untrue("anonymous can't rewrite branch master in app", 'HTTP_ANON_USER'),
      [['only ann can create repository mine/*', "anonymous can't remove repository mine/*"]],
    ],
  ]);
});

test('nobody acts as another unless sudo is enabled', (t) =>
  checkOnSites(t, [
    [site('repo app\n R = ann'), [["boss can't act as ann", "everyone can't act as ann"]]],
    [
      site('repo app\n R = ann', 'sudo'),
      [['boss can act as ann', "bob can't act as ann"]],
      untrue('no one can act as ann', 'boss'),
    ],
  ]));

test('a push from a clone, and what Gitolite has no command for, are held to every route', (t) => {
  const conf = 'repo app\n - master = bob\n RW = bob carl';
  const pushing = (who) => [
    `${who} clones app`,
    `${who} makes change to master in app`,
    `${who} can't push master in app`,
  ];
  const others = ['list users', 'list groups', 'act as ann', 'fork app', 'remove repository app'];
  const cannot = others.map((action) => `bob can't ${action}`);
  return checkOnSites(t, [
    [site(conf), [[...pushing('bob'), ...cannot]]],
    [
      site(conf, 'sudo'),
      untrue("boss can't act as ann", ''),
      [["bob can't act as ann", 'only boss can act as any user']],
    ],
    [site(conf, 'symbolic-ref'), [pushing('bob'), /point branch master at/]],
    [
      site(conf, '', "POST_COMPILE => ['post-compile/ssh-authkeys-shell-users bob'],"),
      ...[pushing('bob'), ...cannot].map((steps) => [steps, /^WrongVerdict[^]*Shell/]),
    ],
    [
      site(`${conf}\nrepo gitolite-admin\n R = daemon`, 'daemon'),
      untrue("bob can't list users", 'over git'),
    ],
  ]);
});

test('nobody creates a repository where no command or push can', (t) => {
  const only = (features) => ({
    ...site('repo w/..*\n C = ann\n RW+ = CREATOR'),
    'gitolite.rc': `%RC = (ENABLE => [qw(info ${features})]); 1;`,
  });
  const [can, cannot] = ['can', "can't"].map((how) => `ann ${how} create repository w/*`);
  return checkOnSites(t, [
    [only('no-auto-create'), [can, /^WrongVerdict/], [[cannot, "ann can't create repository w/a"]]],
    ...['', 'no-auto-create perms'].map((features) => [
      only(features),
      [can],
      [cannot, /^WrongVerdict/],
    ]),
  ]);
});
