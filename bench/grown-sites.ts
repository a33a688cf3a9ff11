// Made-up sites that each grow along one axis.
import { keydir } from '../test/rig/keys';

const PEOPLE = 60;
const WILD = 'RW+ = CREATOR\nRW = WRITERS\nR = READERS';
const PUSHING = '[anyof op_read op_write [ref prefix refs/heads/]]';

const each = (count, make) => Array.from({ length: count }, (_, n) => make(n));
const lines = (count, make) => each(count, make).join('\n');
const user = (n) => `dev${n % PEOPLE}`;
const members = (team) => [...new Set(each(6, (n) => user(team * 7 + n * (1 + (team % 11)))))];
const teams = (count) => lines(count, (team) => `@team${team} = ${members(team).join(' ')}`);

/** The same files, in a folder. */
export const under = (folder, files) =>
  Object.fromEntries(Object.entries(files).map(([path, text]) => [`${folder}/${path}`, text]));

function gitolite(conf, { people = PEOPLE, files = {} } = {}) {
  return {
    'conf/gitolite.conf': `repo gitolite-admin\nRW+ = boss\n${conf.join('\n')}\n`,
    ...keydir('boss', ...each(people, (n) => `dev${n}`)),
    ...files,
  };
}

function gitano(teamCount, rules) {
  const account = (name) => [`users/${name}/user.conf`, `real_name "${name}"\n`];
  const group = (name, names) => [
    `groups/${name}.conf`,
    names.map((one) => `members["*"] "${one}"\n`).join(''),
  ];
  return Object.fromEntries([
    ['site.conf', 'site_name "Grown"\n'],
    ...['boss', ...each(PEOPLE, user)].map(account),
    group('gitano-admin', ['boss']),
    ...each(teamCount, (team) => group(`team${team}`, members(team))),
    [
      'rules/core.lace',
      `default deny "No"
define op_read operation exact read
define op_write operation exact write
deny "Only administrators use as" [as_user !exact ""] ![as_group exact gitano-admin]
allow "Administrators" [group exact gitano-admin]
deny "No visitors" [user exact gitano/anonymous]
allow "Own account" [anyof [operation exact whoami] [operation exact sshkey]]
deny "Only administrators use gitano-admin" [repository exact gitano-admin]
${rules}
`,
    ],
  ]);
}

/** Each has its usual size, and gives the files for a size. */
export const AXES = {
  // Overlapping teams. Each has a repository, which the next team reads.
  groups: [
    30,
    (size) =>
      gitolite([
        teams(size),
        lines(size, (n) => `repo proj/p${n}\nRW+ = @team${n}\nR = @team${(n + 1) % size}`),
      ]),
  ],
  // One repository names every team.
  'repo-groups': [
    20,
    (size) =>
      gitolite([
        teams(size),
        'repo mono\nRW master$ = @team0\n- master$ = @all',
        lines(size, (n) => `${['RW+', 'RW', 'R'][n % 3]} = @team${n}`),
      ]),
  ],
  // One repository in which each folder of branches belongs to one of five teams.
  refexes: [
    10,
    (size) =>
      gitolite([
        teams(5),
        'repo mono\nR = @all',
        lines(size, (n) => `${n % 2 ? 'RW+' : 'RW'} part${n}/ = @team${n % 5}`),
      ]),
  ],
  // Folders of wild repositories.
  wild: [
    4,
    (size) =>
      gitolite([
        teams(5),
        lines(
          size,
          (n) => `repo area${n}/${n % 2 ? 'CREATOR/' : ''}[a-z0-9].*\nC = @team${n % 5}\n${WILD}`,
        ),
      ]),
  ],
  // One repository in which each folder of files belongs to one of five teams.
  names: [
    5,
    (size) =>
      gitolite([
        teams(5),
        'repo mono\nRW+ = @all',
        lines(size, (n) => `RW+ VREF/NAME/dir${n}/ = @team${n % 5}\n- VREF/NAME/dir${n}/ = @all`),
      ]),
  ],
  // People in five teams, with branches and repositories of their own.
  users: [
    200,
    (size) =>
      gitolite(
        [
          lines(size, (n) => `@team${n % 5} = dev${n}`),
          lines(5, (n) => `repo proj/p${n}\nRW = @team${n}\nRW+ dev/USER/ = @all`),
          `repo people/CREATOR/[a-z0-9].*\nC = @all\n${WILD}`,
        ],
        { people: size },
      ),
  ],
  // Delegated files, each with its lead.
  subconfs: [
    5,
    (size) => {
      const delegation = (n) =>
        `RW = ${user(n)}\nRW VREF/NAME/conf/subs/unit${n}.conf = ${user(n)}\n- VREF/NAME/ = ${user(n)}`;
      const files = each(size, (n) => [
        `conf/subs/unit${n}.conf`,
        `repo unit${n}/app unit${n}/lib\nRW+ = ${user(n)}\nRW = @team${n % 5}\n`,
      ]);
      return gitolite(
        [
          teams(5),
          lines(size, (n) => `@unit${n} = unit${n}/..*`),
          `repo gitolite-admin\n${lines(size, delegation)}`,
          'subconf "subs/*.conf"',
        ],
        { files: Object.fromEntries(files) },
      );
    },
  ],
  // Overlapping teams. A repository's settings name who reads and who writes.
  'gitano-groups': [
    30,
    (size) =>
      gitano(
        size,
        `allow "Readers" op_read [group exact \${config/readers}]\nallow "Writers" ${PUSHING} [group exact \${config/writers}]`,
      ),
  ],
  // One rule for each folder of repositories.
  'gitano-rules': [
    10,
    (size) =>
      gitano(
        5,
        lines(
          size,
          (n) =>
            `allow "Area ${n}" [repository prefix area${n}/] [group exact team${n % 5}] ${PUSHING}`,
        ),
      ),
  ],
  // Each setting opens a repository to one team.
  'gitano-settings': [
    3,
    (size) =>
      gitano(
        5,
        lines(
          size,
          (n) =>
            `allow "Switch ${n}" [config/switch${n} exact yes] [group exact team${n % 5}] ${n % 2 ? PUSHING : 'op_read'}`,
        ),
      ),
  ],
};
