// Claims that a role, a setting, a newcomer or a second step defeats, beside their true forms.
import { test } from 'node:test';
import { checkOnSites } from '../../rig/sites';

/** Untrue, and the failure tells how. */
const untrue = (steps, how) => [steps, new RegExp(`^WrongVerdict[^]*${how}`)];
/** Untrue in full, and true as things stand. */
const onlyForNow = (step, how) => [untrue(step, how), [`as things stand, ${step}`]];

test('on Gitolite, a claim covers all that a checkout leaves open', (t) =>
  checkOnSites(t, [
    ['case-blind-pattern', ["@interns can't create branch Release in shop"]],
    [
      'creator-gives-a-role',
      ...onlyForNow('nothing under users/ is public', 'the role (READERS|WRITERS)'),
      ['no one except its creator and its WRITERS can start a push to users/*'],
      untrue('no one can force-push branch master in users/*', 'the role WRITERS'),
      untrue('no one except its creator can clone users/*', 'the role (READERS|WRITERS)'),
    ],
    [
      'role-holder-made-it',
      untrue("its READERS can't start a push to sets/*", 'except its creator'),
    ],
    [
      'shipped-vref-one-try',
      ["@juniors can't edit file deploy/prod.yml in shop"],
      untrue("@juniors can't change file deploy/prod.yml in shop", 'renam'),
      untrue('@juniors can change file any file in shop', 'deploy/'),
      untrue('@juniors can push a merge to any branch in shop', 'release'),
      untrue('there are no rules about files on branches and tags in shop', 'some in shop'),
      untrue('there are no rules about merges in shop', 'some in shop'),
    ],
    [
      'user-named-like-a-folder',
      ...onlyForNow('no one except rita can create branch release/* in shop', 'release\\b'),
    ],
  ]));

test('on Gitano, a claim covers all that a checkout leaves open', (t) =>
  checkOnSites(t, [
    [
      'administrator-cannot-create-there',
      ['everyone can clone people/<who>/*'],
      ["bob can't clone people/ann/*"],
    ],
    [
      'already-a-member',
      ['no one except @gitano-admin can add user ann to group staff'],
      ["bob can't add user ann to group staff"],
      ["bob can't remove user bob from group gitano-admin"],
    ],
    [
      'anonymous-among-the-readers',
      untrue('only repositories with public set to "yes" are public', 'project.readers'),
    ],
    [
      'as-in-anothers-folder',
      untrue("@helpdesk can't clone people/* except people/<who>/*", 'as '),
      untrue("hal can't create repository people/* except people/<who>/*", 'as '),
      untrue(
        'no one except @gitano-admin can force-push any branch in any repository except people/<who>/*',
        'hal',
      ),
    ],
    [
      'group-named-after-the-claims-folder',
      untrue('no one except @gitano-admin can clone finance/*', 'finance-readers'),
    ],
    [
      'newcomer-in-two-groups',
      ...onlyForNow(
        'no one except @gitano-admin can fast-forward branch production in any repository',
        '@devs and @oncall',
      ),
    ],
    [
      'owner-named-at-creation',
      ...onlyForNow("@guests can't clone private/*", 'own'),
      ["@guests except its project.owner can't clone private/*"],
      untrue('no one except @gitano-admin can force-push branch master in any repository', 'own'),
      untrue("@guests can't remove repository any repository", 'own'),
    ],
    [
      'owner-pushes-own-rules',
      ...onlyForNow('no repository is public', 'rules'),
      untrue('only repositories with public set to "yes" are public', 'rules'),
      untrue('no one except @gitano-admin can force-push branch master in any repository', 'rules'),
    ],
    [
      'setting-opens-private',
      ...onlyForNow('nothing under private/ is public', 'public.*yes'),
      ['@guests can\'t clone private/* except repositories with public set to "yes"'],
      untrue('no repository is public', 'public.*yes'),
      untrue("@guests can't clone private/*", 'public.*yes'),
    ],
  ]));

test('on Gitolite, a claim covers every route and chain of steps', (t) =>
  checkOnSites(t, [
    ['alias-old-name', untrue('only ann can clone ledger', 'bob')],
    [
      'delete-then-create',
      ...onlyForNow('no one can force-push branch release/* in shop', 'in 2 steps[^]*deletes'),
    ],
    ['fork-brings-refs', untrue('no one except rita can create tag v* in products/*', 'fork')],
    ['guarded-file-renamed', untrue("ivy can't change file deploy/prod.yml in shop", 'renam')],
    [
      'mirror-peer-key',
      untrue("server-north can't clone payroll", 'Mirroring'),
      untrue('only ann can clone payroll', 'Mirroring'),
    ],
    ['one-key-two-names', untrue("ivy can't clone payroll", 'backup')],
    [
      'perms-refusal-is-broken',
      [
        [
          'ann creates repository users/ann/notes',
          "bob can't give bob the role READERS in users/ann/notes",
        ],
      ],
      ['no one except its creator can give bob the role READERS in users/*'],
    ],
    [
      'replace-refs',
      ...onlyForNow('only boss can force-push branch master in app', 'refs/replace/'),
    ],
    ['replace-refs-shut', ['only boss can force-push branch master in app']],
    ['shell-user', untrue("bob can't clone payroll", 'Shell')],
    ['subconf-group-member', untrue("lead can't add user ivy to group web.team", 'subs/')],
    [
      'sudo-for-a-delegate',
      untrue(
        ['ann creates repository users/ann/notes', "lead can't remove repository users/ann/notes"],
        'as .*ann',
      ),
    ],
    [
      'symbolic-ref-moves-master',
      untrue('no one except boss can force-push branch master in shop', 'point'),
      untrue("ivy can't fast-forward branch master in shop", 'point'),
    ],
  ]));

test('on Gitano, a claim covers every route and chain of steps', (t) =>
  checkOnSites(t, [
    [
      'denied-but-public',
      ["@contractors can't clone finance/* over ssh"],
      untrue("@contractors can't clone finance/*", 'git'),
    ],
    [
      'joins-through-a-subgroup',
      untrue("hal can't add user hal to group gitano-admin", 'sysops'),
      untrue('no one except @gitano-admin can add user ann to group gitano-admin', 'sysops'),
    ],
    [
      'manager-adds-himself',
      ...onlyForNow("@managers can't clone any repository", 'max adds user max to group finance'),
    ],
    [
      'restore-under-another-name',
      untrue(
        [
          'a repository private/payroll',
          'admin removes repository private/payroll',
          "ann can't restore private/payroll from the graveyard",
        ],
        'people/ann/',
      ),
      untrue("@staff can't restore private/* from the graveyard", 'people/'),
    ],
  ]));
