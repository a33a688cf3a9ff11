// Random Gitano sites, with owners, settings, own rules, file rules, `as` and groups that can be joined.

import fc from 'fast-check';
import { publicKey } from '../keys';
import { one } from './claims';

const HEAD = `default deny "No"
define op_read operation exact read
define op_write operation exact write
define op_ref anyof [operation exact createref] [operation exact updaterefff] [operation exact updaterefnonff] [operation exact deleteref]
define op_push anyof op_write op_ref
define is_owner config/project/owner exact \${user}`;

const AS = [
  'deny "Only administrators act as others" [as_user !exact ""] ![as_group exact gitano-admin]',
  'deny "Only administrators act as others" [as_user !exact ""] ![as_group exact gitano-admin]',
  'deny "The operators act as developers" [as_user !exact ""] ![as_group exact gitano-admin] ![allof [as_group exact ops] [group exact devs] ![group exact gitano-admin]]',
];

const SITE = `allow "Administrators" [group exact gitano-admin]
allow "Own account" [anyof [operation exact whoami] [operation exact sshkey]]`;

const joining = one(
  '',
  '',
  'allow "Operators add developers" [operation exact groupadduser] [group exact ops] [targetgroup exact devs]',
  'allow "Anyone joins the readers" [operation exact groupadduser] [member exact ${user}] [targetgroup exact lib-readers]',
);

const who = one(
  '',
  '[group exact devs]',
  '[group exact devs]',
  '[group exact ops]',
  '[group exact devs] [group exact ops]',
  '![group exact ops]',
  '[user exact ann]',
  'is_owner',
  '[config/project/readers exact ${user}]',
  '[group exact ${repository/1}-readers]',
  '[config/public exact yes]',
);
const where = one(
  '',
  '',
  '[repository prefix private/]',
  '![repository prefix private/]',
  '[repository prefix people/${user}/]',
  '[repository prefix lib/]',
);
const what = one(
  'op_read',
  'op_read',
  'op_push',
  'op_push ![ref prefix refs/gitano/]',
  '[anyof op_read op_write [operation exact createref] [operation exact updaterefff]] ![ref prefix refs/gitano/]',
  '[anyof op_write [ref prefix refs/heads/${user}/]]',
  'op_ref [ref exact refs/heads/master]',
  'op_ref [ref pattern ^refs/tags/]',
  '[anyof op_write [operation exact deleteref]] ![ref prefix refs/gitano/]',
  'op_ref [treediff/targets prefix deploy/]',
  '[operation exact config_set] [key exact public]',
  '[operation exact createrepo]',
  '[operation exact destroyrepo]',
);
const rule = fc.tuple(one('allow', 'allow', 'allow', 'deny'), who, where, what);

const members = (names) => names.map((name) => `members["*"] "${name}"\n`).join('');

/** Each is the files of a checkout. */
export const gitanoSites = fc
  .tuple(
    one(...AS),
    joining,
    fc.array(rule, { minLength: 3, maxLength: 8 }),
    one('', '', 'include main'),
    one(['ann'], ['ann', 'bob']),
    one('', 'subgroups["*"] "devs"\n'),
  )
  .map(([as, joins, rules, last, devs, nested]) => {
    const lines = rules.map(([effect, ...conditions], at) =>
      [effect, `"Rule ${at + 1}"`, ...conditions].filter(Boolean).join(' '),
    );
    const core = [
      HEAD,
      as,
      SITE,
      joins,
      'deny "Administrators only" [repository exact gitano-admin]',
      ...lines,
      last,
    ];
    return new Map([
      ['site.conf', 'site_name "Generated"\n'],
      ['rules/core.lace', `${core.filter(Boolean).join('\n')}\n`],
      ['groups/gitano-admin.conf', 'description "Administrators"\n'],
      ['groups/devs.conf', `description "Developers"\n${members(devs)}`],
      ['groups/ops.conf', `description "Operators"\n${members(['bob'])}${nested}`],
      ['groups/lib-readers.conf', 'description "Readers"\n'],
      ...['ann', 'bob'].flatMap((name): [string, string][] => [
        [
          `users/${name}/user.conf`,
          `real_name "${name}"\nemail_address "${name}@example.invalid"\n`,
        ],
        [`users/${name}/laptop.key`, publicKey(name)],
      ]),
    ]);
  });
