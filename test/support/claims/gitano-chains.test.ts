// Claims on Gitano that a removal, a copy, the graveyard or another's account defeats, beside true ones.
import { test } from 'node:test';
import { checkOnSites } from '../../rig/sites';

/** Untrue, and the failure tells these things in this order. */
const untrue = (step, ...how) => [step, new RegExp(['^WrongVerdict', ...how].join('[^]*'))];
const forNow = (step) => `as things stand, ${step}`;

/** `groups` has the one member of each. `acting` are the rules that let one act as another. */
const site = (groups: Record<string, string>, rules, acting = '') => ({
  'rules/core.lace': `default deny "No"
${acting}
allow "Administrators as others" [as_group exact gitano-admin]
deny "Be yourself" [as_user !exact ""]
allow "Administrators" [group exact gitano-admin]
allow "Who am I" [operation exact whoami]
${rules}\n`,
  ...Object.fromEntries(
    Object.entries(groups).flatMap(([group, user]) => [
      [`groups/${group}.conf`, `description "${group}"\nmembers["*"] "${user}"\n`],
      [`users/${user}/user.conf`, `real_name "${user}"\n`],
    ]),
  ),
});

const HOME = 'allow "Home" [repository prefix home/${user}/]';
const PAYROLL =
  'allow "Payroll" [group exact payroll] [operation exact read] [repository prefix pay/]';

test('to remove a repository is to delete its refs', (t) =>
  checkOnSites(t, [
    [
      site(
        { sweepers: 'sam' },
        'allow "Sweep" [group exact sweepers] [operation exact destroyrepo] [repository prefix old/]',
      ),
      untrue("@sweepers can't rewrite history in old/*", 'remove'),
      untrue("@sweepers can't delete any branch in old/*", 'remove'),
      untrue('@sweepers can delete any branch in old/*'),
      [
        [
          forNow("@sweepers can't delete any branch in old/*"),
          "@sweepers can't force-push any branch in old/*",
          "@sweepers can't rewrite history in pay/*",
        ],
      ],
    ],
  ]));

test('a copy, or a restored repository, brings its settings and refs', (t) =>
  checkOnSites(t, [
    [
      site(
        { makers: 'max', sextons: 'sue', movers: 'mo' },
        `allow "Restore" [group exact sextons] [operation exact graveyardrestore]
allow "Start" [repository prefix live/] [operation exact createrepo] [anyof [group exact makers] [group exact sextons] [group exact movers]]
${HOME} [group exact makers]
allow "Templates" [group exact movers] [operation exact read] [repository prefix templates/]
allow "Clear" [group exact movers] [operation exact destroyrepo] [repository prefix live/]
allow "Shown" [operation exact read] [config/shown exact yes] [repository prefix live/] [user exact gitano/anonymous]`,
      ),
      untrue(`max can't set shown to "yes" in live/*`, 'max sets shown', 'max (copie|fork)s'),
      untrue("max can't configure live/*", 'max (copie|fork)s'),
      untrue(`mo can't set shown to "yes" in live/*`, 'templates/'),
      untrue("mo can't force-push branch master in live/*", 'mo removes', 'mo (copie|fork)s'),
      untrue("sue can't configure live/*", 'restore'),
      untrue("sue can't create any tag in live/*", 'restore'),
      [
        [
          forNow("max can't configure live/*"),
          "max can't configure pay/*",
          "max can't force-push any branch in live/*",
        ],
      ],
    ],
  ]));

test('what is in the graveyard is open', (t) =>
  checkOnSites(t, [
    [
      site(
        { sextons: 'sue', payroll: 'pat' },
        `allow "Restore" [group exact sextons] [operation exact graveyardrestore]\n${HOME}\n${PAYROLL}`,
      ),
      untrue("@sextons can't read pay/*", '1. sue restores', '2. sue clones home/sue/'),
      [
        [
          forNow("@sextons can't read pay/*"),
          "@sextons can't push to pay/*",
          "@payroll can't read old/*",
          '@gitano-admin can restore any repository from the graveyard as any repository',
        ],
      ],
    ],
  ]));

test("someone may prepare another's account, and then use it", (t) => {
  const keying = 'allow "Keys" [as_group exact desk] [user prefix bot-] [operation exact sshkey]';
  const bots = 'allow "Bots" [user prefix bot-] [operation exact read] [repository prefix code/]';
  const desk = (operation, more = '') =>
    `allow "Desk" [group exact desk] [operation exact ${operation}] ${more}\n${PAYROLL}`;
  const enrolling = desk('groupadduser', '[member exact bot-ci] [targetgroup exact payroll]');
  const people = { desk: 'dee', payroll: 'pat' };
  const withBot = { ...people, robots: 'bot-ci' };
  return checkOnSites(t, [
    [
      site(people, `${desk('useradd', '[targetuser prefix bot-]')}\n${bots}`, keying),
      untrue("dee can't read code/*", 'dee creates user bot-', 'dee adds a key', 'clones'),
      [[forNow("dee can't read code/*"), "dee can't read pay/*"]],
    ],
    [site(people, bots, keying), untrue("dee can't read code/*", 'dee adds a key', 'clones')],
    [
      site(
        withBot,
        enrolling,
        `allow "As the bot" [as_group exact desk] [user exact bot-ci] [group exact payroll] [operation exact read] [repository prefix pay/]`,
      ),
      untrue("dee can't read pay/*", 'dee adds user bot-ci to group payroll', 'as user bot-ci'),
      [[forNow("dee can't read pay/*"), "dee can't read code/*", "dee can't push to pay/*"]],
    ],
    [
      site(withBot, enrolling, keying),
      untrue("dee can't read pay/*", 'dee adds user bot-ci', 'dee adds a key', 'bot-ci clones'),
    ],
    [
      site(
        withBot,
        `allow "Join" [user exact bot-ci] [operation exact groupadduser] [member exact bot-ci] [targetgroup exact payroll]\n${PAYROLL}`,
        keying,
      ),
      untrue("dee can't read pay/*", 'dee adds a key', 'bot-ci adds user bot-ci', 'bot-ci clones'),
    ],
    [
      site(people, desk('userrename', '[targetuser exact pat]'), keying),
      untrue("dee can't read pay/*", 'dee renames user pat', 'dee adds a key', 'clones'),
      [["dee can't read code/*"]],
    ],
  ]);
});

test("someone may log in as another, and then go back to one's own login", (t) => {
  const keying = 'allow "Keys" [as_group exact desk] [user prefix bot-] [operation exact sshkey]';
  const withBot = (rules) => site({ desk: 'dee', payroll: 'pat', robots: 'bot-ci' }, rules, keying);
  const enrolling = (group) =>
    `allow "Enrol" [user exact bot-ci] [operation exact groupadduser] [member exact dee] [targetgroup exact ${group}]\n${PAYROLL}`;
  return checkOnSites(t, [
    [
      withBot(enrolling('payroll')),
      untrue("dee can't read pay/*", 'dee adds a key', 'bot-ci adds user dee', 'dee clones'),
      [[forNow("dee can't read pay/*"), "dee can't push to pay/*"]],
    ],
    [withBot(enrolling('robots')), ["dee can't read pay/*"]],
    [
      withBot(`allow "Restore" [user exact bot-ci] [operation exact graveyardrestore]
allow "Start" [user exact bot-ci] [operation exact createrepo] [repository prefix desk/]
allow "Desk" [user exact dee] [operation exact read] [repository prefix desk/]`),
      untrue("dee can't read pay/*", 'dee adds a key', 'bot-ci restores', 'dee clones desk/'),
    ],
  ]);
});

const START =
  'allow "Start" [user exact max] [operation exact createrepo] [repository prefix live/]';

test('whoever creates a repository can name its owner', (t) =>
  checkOnSites(t, [
    [
      site({ makers: 'max', devs: 'bob' }, START),
      untrue(
        `max can't set project.owner to "bob" in live/*`,
        'create repository live/\\w+ for bob',
      ),
      [
        [
          `max can't set shown to "yes" in live/*`,
          `bob can't set project.owner to "bob" in live/*`,
        ],
      ],
    ],
  ]));

test('gitano-admin can be copied like any other repository', (t) =>
  checkOnSites(t, [
    [
      site(
        { makers: 'max' },
        `${START}\nallow "Audit" [user exact max] [operation exact read] [repository exact gitano-admin]`,
      ),
      untrue("max can't create branch master in live/*", '(copy|fork) .*gitano-admin'),
      untrue("max can't create any tag in live/*", '(copy|fork) .*gitano-admin'),
      ["max can't push to pay/*"],
    ],
  ]));

test('a password lets a user in over HTTP, where no key has a tag', (t) => {
  const web = `allow "Web" [source exact http] [group exact payroll] [operation exact read] [repository prefix pay/]`;
  const own = 'allow "Password" [operation exact passwd]';
  const logins = { 'site.conf': 'site_name "Example"\nuse_htpasswd "yes"\n' };
  const people = { desk: 'dee', payroll: 'pat' };
  const resetting = 'allow "Reset" [as_group exact desk] [user exact pat] [operation exact passwd]';
  return checkOnSites(t, [
    [
      { ...site(people, `${own}\n${web}`), ...logins },
      untrue("pat can't read pay/*", 'over http', 'password'),
      [["dee can't read pay/*", "pat can't push to pay/*", "pat can't clone pay/* using ssh"]],
    ],
    [
      { ...site(people, web, resetting), ...logins },
      untrue("dee can't read pay/*", 'as user pat', 'password'),
    ],
    [
      { ...site(people, web), ...logins, 'users/pat/user.conf': 'real_name "pat"\nhash "x"\n' },
      untrue("pat can't read pay/*", 'password'),
    ],
    [{ ...site(people, web), ...logins }, ["pat can't read pay/*"]],
    [site(people, `${own}\n${web}`), ["pat can't read pay/*"]],
  ]);
});

test('any step of a chain may rest on a key or a user that the checkout lacks', (t) => {
  const joining = '[operation exact groupadduser] [targetgroup exact payroll]';
  const people = { desk: 'dee', payroll: 'pat' };
  return checkOnSites(t, [
    [
      site(people, `allow "Join" [keytag exact hr] [user exact dee] ${joining}\n${PAYROLL}`),
      untrue("dee can't read pay/*", 'dee adds user dee to group payroll', 'tagged hr'),
      [forNow("dee can't read pay/*")],
    ],
    [
      site(people, PAYROLL, `allow "Services" [as_user exact dee] [user prefix svc-] ${joining}`),
      untrue("dee can't read pay/*", 'dee adds user dee to group payroll', 'svc-'),
    ],
  ]);
});

test('a setting of gitano-admin can open a step on accounts', (t) => {
  const rules = `allow "Set" [user exact dee] [operation exact config_set] [repository exact gitano-admin]
allow "Enrol" [config/project/owner exact \${user}] [operation exact groupadduser] [targetgroup exact payroll]
${PAYROLL}`;
  return checkOnSites(t, [
    [
      site({ desk: 'dee', payroll: 'pat', devs: 'bob' }, rules),
      untrue("dee can't read pay/*", 'dee adds user dee', 'dee clones'),
      untrue("bob can't read pay/*", 'gitano-admin \\(where project.owner is bob', 'bob adds user'),
      [[forNow("bob can't read pay/*"), "dee can't push to pay/*"]],
    ],
  ]);
});

test("gitano-admin's own rules are open, for each step that is judged there", (t) => {
  const people = { desk: 'dee', payroll: 'pat' };
  const delegating = (operation) =>
    site(
      people,
      `${PAYROLL}\n${HOME}\ninclude main [operation exact ${operation}] ![targetgroup exact gitano-admin]`,
    );
  const ownRules = 'gitano-admin \\(with rules of its own';
  return checkOnSites(t, [
    [
      delegating('groupadduser'),
      untrue("dee can't read pay/*", ownRules, 'dee adds user dee', 'dee clones'),
      [[forNow("dee can't read pay/*"), "dee can't push to pay/*"]],
    ],
    [
      delegating('graveyardrestore'),
      untrue("dee can't read pay/*", ownRules, 'dee restores', 'dee clones home/dee/'),
    ],
    [delegating('userlist'), ["dee can't read pay/*"]],
  ]);
});

test('what Gitano makes of refs/replace/ is not known, so nothing that it could turn is proved', (t) => {
  const pushing = (first) =>
    site(
      { devs: 'bob' },
      `${first}
deny "Ours" [ref prefix refs/gitano/]
deny "Guarded" [treediff/targets prefix deploy/]
allow "Append" [group exact devs] [repository prefix code/] [anyof [operation exact write] [operation exact createref] [operation exact updaterefff]]`,
    );
  const claims = [
    "bob can't force-push branch master in code/*",
    "bob can't rewrite history in code/*",
    "bob can't edit file deploy/run in code/*",
    "bob can't configure code/*",
  ];
  return checkOnSites(t, [
    [
      pushing(''),
      ...claims.map((claim) => untrue(claim, 'refs/replace/', 'not known')),
      [[...claims.map(forNow), "bob can't delete any branch in code/*", "bob can't push to pay/*"]],
    ],
    [
      pushing('deny "Only new refs" [operation exact updaterefff]'),
      untrue(claims[2], 'refs/replace/', 'not known'),
    ],
    [pushing('deny "No replacements" [ref prefix refs/replace/]'), [claims]],
  ]);
});

test('a command that has the effect of another defeats a claim about that one', (t) => {
  const lets = (user, operation, more) =>
    `allow "${user}" [user exact ${user}] [operation pcre ^(${operation})$] ${more}`;
  const files = site(
    { interns: 'dave', staff: 'bob', a: 'ann', c: 'carl', e: 'erin', f: 'fay', g: 'gus' },
    [
      lets('ann', 'groupdeluser|groupaddgroup', '[targetgroup exact interns]'),
      lets('carl', 'groupdelgroup', '[targetgroup exact eng]'),
      lets('erin', 'userdel', '[targetuser exact dave]'),
      lets('fay', 'userrename', '[targetuser exact dave]'),
      lets('gus', 'grouprename', '[targetgroup exact staff]'),
      lets('bob', 'groupdel', '[targetgroup exact interns]'),
      lets('dave', 'read|createrepo|destroyrepo', '[repository prefix p/]'),
      lets('ann', 'read|createrepo|renamerepo', '[repository prefix q/]'),
    ].join('\n'),
  );
  const nesting = {
    'groups/eng.conf': 'description "eng"\nsubgroups["*"] "interns"\n',
    'groups/all.conf': 'description "all"\nsubgroups["*"] "eng"\n',
  };
  const defeated = [
    ["ann can't remove user dave from group eng", 'the group interns'],
    ["ann can't add group staff to group eng", 'the group interns'],
    ["carl can't remove user dave from group all", 'remove group interns from group eng'],
    ["carl can't remove group interns from group all", 'the group eng'],
    ["bob can't remove user dave from group eng", 'remove group interns'],
    ["erin can't remove user dave from group eng", 'remove user dave'],
    ["erin can't remove the key of dave", 'remove user dave'],
    ["fay can't create user eve", 'rename user dave to eve'],
    ["fay can't remove user dave", 'rename user dave'],
    ["gus can't create group wheel", 'rename group staff to wheel'],
    ["gus can't remove group staff", 'rename group staff'],
    ["gus can't add user bob to group wheel*", 'rename group staff'],
    ["ann can't remove repository q/*", 'renames repository q/'],
    ["dave can't rename repository p/* to p/*", 'forks', 'removes'],
  ];
  return checkOnSites(t, [
    [
      { ...files, ...nesting },
      ...defeated.map(([claim, ...how]) => untrue(claim, ...how)),
      [defeated.map(([claim]) => forNow(claim))],
      [
        [
          "ann can't remove user bob from group staff",
          "erin can't remove the key of bob",
          "gus can't add user dave to group wheel*",
        ],
      ],
    ],
  ]);
});

test('rules and lists are held to every spelling and route, and a refused whoami shuts nobody out', (t) => {
  const rules = `${HOME}
allow "Copies" [user exact ann] [repository prefix c/] [operation pcre ^(read|createrepo)$]
allow "Items" [user exact bob] [repository prefix d/] [operation exact config_set] [key exact project.readers.i_1]
allow "Lists" [user exact bob] [repository prefix d/] [operation exact config_del] [key exact project.readers]
allow "Public" [user exact gitano/anonymous] [repository prefix pub/] [operation exact read]`;
  const files = site(
    { staff: 'ann', guests: 'bob' },
    rules,
    'deny "Quiet" [operation exact whoami] [group exact guests]',
  );
  const pushing = (who) =>
    `${who} can't push these rules to c/*:\n"""\nallow "x" [user exact bob]\n"""`;
  return checkOnSites(t, [
    [
      files,
      untrue(pushing('ann'), 'c/'),
      ...['project.readers.*', '"project.readers.*"'].map((key) =>
        untrue(`bob can't set ${key} to "carl" in d/*`, 'project.readers.i_1'),
      ),
      untrue("bob can't unset project.readers.i_2 in d/*", 'project.readers'),
      untrue("user bob can't access gitano", 'home/bob/'),
      [['a repository pub/x', "anonymous can't see repository pub/x"], /^WrongVerdict/],
      [[pushing('bob'), "bob can't log in", 'a repository x', "anonymous can't see repository x"]],
    ],
  ]);
});
