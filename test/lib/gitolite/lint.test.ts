import assert from 'node:assert/strict';
import { test } from 'node:test';
import { lintGitolite } from '../../../lib/gitolite/lint';
import { keydir as keys, publicKey } from '../../rig/keys';

const ADMIN = 'repo gitolite-admin\nRW+ = maria';

/** Each line that should have a finding ends in a comment with its check, and a part of its message. Chains have tests of their own. */
async function expectFindings(conf, others = {}) {
  const files = new Map(Object.entries({ 'conf/gitolite.conf': conf, ...others }));
  const wanted = [...files].flatMap(([file, text]) =>
    text.split('\n').flatMap((line, n) => {
      const [, check, words = ''] = /# ([-a-z]+)(?:: (.*))?$/.exec(line) ?? [];
      return check ? { place: `${file}:${n + 1} ${check}`, words } : [];
    }),
  );
  const found = (await lintGitolite(files, {})).filter(
    ({ chain, severity }) => !chain || severity === 'error',
  );
  assert.deepEqual(
    found.map(({ file, line, check }) => `${file}:${line} ${check}`),
    wanted.map(({ place }) => place),
    found.map(({ message }) => message).join('\n'),
  );
  found.forEach(({ message }, n) => assert.ok(message.includes(wanted[n].words), message));
}

test('groups, keys and lines that Gitolite ignores', () =>
  expectFindings(
    `RW = maria                 # ignored-line: no repo line
     @devs = ann pat@example.com
     @staff = @devs             # late-member: misses bob, which conf/gitolite.conf:7 adds
     @mended = @devs
     @stable = next$
     repo @webs                 # unknown-group
     @devs = bob                # no-key: bob has no key
     @mended = bob
     ${ADMIN}
     repo web
       RW @stable = ann         # late-member: misses main$
       RW+ = @stafff            # unknown-group: did you mean @staff?
       RW+ = devs               # no-key: did you mean @devs?
       RW = @later @mended
       R = daemon gitweb READERS
       WR = ann                 # ignored-line: cannot read
     repo wild/.+               # ignored-line: write wild/..*
     @later = maria
     @stable = main$
     include "gone.conf"        # ignored-line: includes nothing
     include "teams/*.conf"`,
    {
      'conf/teams/a.conf': 'repo a\nR = anne # no-key: did you mean ann?',
      ...keys('maria', 'laptops/ann@laptop', 'pat@example.com'),
    },
  ));

test('rules that are hidden, and denies that do not stop reads', () =>
  expectFindings(
    `@staff = ann ivy
     repo @all
       RW+ = maria
     ${ADMIN}
     repo late-deny
       RW = @staff
       - master$ = ivy          # unreachable: ivy may push refs/heads/master by conf/gitolite.conf:7
       - = maria                # unreachable: maria may push refs/heads/master by conf/gitolite.conf:3
     repo no-rewind
       RW master$ = @staff
       - master$ = @staff
       RW+ = @staff
     repo exception
       RW+ master$ = ann
       - master$ = @staff
       RW = @staff
     repo late-allow
       - refs/tags/ = @staff
       RW refs/tags/v[0-9] = ann  # unreachable: it is denied by
       RW+ = ann
       R = ann                  # unreachable: it is already allowed by
       RW = ann ivy
     repo leaky
       - = ivy                  # deny-read: ivy can still read leaky, by conf/gitolite.conf:26
       R = @all
     repo shut
       option deny-rules = 1
       - = ivy
       R = @all
     repo wild/CREATOR/..*
       C = @staff
       RW+ = CREATOR
       RW = WRITERS
       R = READERS
       - VREF/NAME/secret/ = WRITERS # quoted-path
       - VREF/COUNT/5 = WRITERS
       - wip/ = CREATOR         # unreachable
     repo overlap
       - refs/tags/v1.* dev$ = ann
       RW refs/tags/v[0-9] = ann
       RW dev(/.*)?$ = ann`,
  ));

test('refexes that match more than they seem to', () => {
  const refexes = [
    'RW master = ann                # wide-refex: also matches master-x',
    'RW v1.0$ = ann                 # wide-refex: also matches v1x0',
    'RW feature/* = ann             # wide-refex: write feature/',
    'RW master$|dev$ = ann          # wide-refex: only the first choice',
    'RW personal/USER = ann         # wide-refex: only between slashes',
    'R docs/ = ann                  # wide-refex: read every ref',
    '- VREF/NAME/Makefile = ann     # wide-refex',
    'RW master$ (a|b)$ dev/ fix- rel.* v1\\.0$ refs/tags refs/tags/v[0-9] personal/USER/ = ann',
  ];
  return expectFindings([ADMIN, ...refexes.map((rule, n) => `repo r${n}\n${rule}`)].join('\n'));
});

test('an edit that locks every administrator out', async () => {
  await expectFindings('repo gitolite-admin # lock-out: nobody may push\nR = maria');
  await expectFindings('repo web # lock-out\nRW+ = maria');
  await expectFindings(`repo @all\n- master$ = @all # lock-out\n${ADMIN}`);
  await expectFindings(`${ADMIN}\n- VREF/NAME/ = maria # lock-out`);
  await expectFindings(
    'repo gitolite-admin # lock-out: no such key\nRW+ = marie # no-key\nR = maria',
    keys('maria'),
  );
  await expectFindings('repo gitolite-admin\nRW main$ = maria', keys('maria'));
});

test('a lock-out by keys', async () => {
  const conf = 'repo gitolite-admin # lock-out: %\nRW+ = maria\nrepo web\nR = abe';
  const abe = keys('abe');
  await expectFindings(conf.replace('%', 'keydir/maria.pub: it has a blank line'), {
    ...abe,
    'keydir/maria.pub': `${publicKey('maria').trim()} # bad-key: Gitolite skips it; remove that line\n\n`,
  });
  await expectFindings(conf.replace('%', 'logs in as abe'), {
    ...abe,
    'keydir/maria.pub': `${publicKey('abe').trim()} # shared-key: keydir/abe.pub\n`,
  });
});

test('keys that work, and perhaps should not', () => {
  const key = (name, comment) => `${publicKey(name).trim()} # ${comment}\n`;
  return expectFindings(
    `${ADMIN}
     repo web
       RW = ann bob pat Zed abe
       R = pat@build # no-key: keydir/pat@build.pub belongs to pat`,
    {
      'keydir/abe.pub': key('Zed', 'shared-key: in a locale other than C, abe may come first'),
      'keydir/ann@desk.local.pub': key('a1', 'idle-key: not as ann'),
      'keydir/ann@old.pub': key('a2', 'aside-key: still logs in as ann'),
      'keydir/bob.pub.txt': key('b1', 'idle-key: does not end in .pub'),
      'keydir/bob.pub.disabled': publicKey('b2'),
      'keydir/disabled/bob.pub': key('b3', 'aside-key'),
      'keydir/gold/bob.pub': publicKey('b4'),
      'keydir/home/bob.pub': key('b4', 'idle-key: a copy of keydir/gold/bob.pub'),
      'keydir/marie.pub': key('marie', 'idle-key: did you mean maria?'),
      ...keys('maria', 'pat@build', 'Zed'),
    },
  );
});

test('lines that do nothing', () =>
  expectFindings(
    `${ADMIN}
     repo shop                    # ignored-line: repo shop blog
     repo blog
       RW ^master$ = ann          # empty-refex: write master$
       RW dev/$ = ann             # empty-refex: write dev/
       RW a$b = ann               # empty-refex: no ref can match
       - VREF/NAME//etc/ = ann    # empty-refex: write VREF/NAME/etc/
       - VREF/NAME/^etc/ = ann    # empty-refex: no file can match
     repo open
       RW = ann bob
       RW VREF/NAME/docs/ = ann   # name-without-deny: "- VREF/NAME/ = ann"
       - VREF/NAME/ = bob
     repo held
       RW = ann
       RW VREF/NAME/docs/ = ann
       - VREF/NAME/src/ = ann
       - VREF/NAME/ = @all`,
  ));

test('a rule is not hidden if it will count for someone, or somewhere, to come', () =>
  expectFindings(
    `@ops = ann
     ${ADMIN}
     repo lab/x
       RW+ = ann
     repo lab/..*
       RW+ = ann
     repo web
       RW+ = ann
       RW+ = @ops
     repo two-groups
       RW master$ = @ops
       - master$ = @ops
       RW+ = bob
     repo hotfix
       - master$ = @all
       RW+ = ann
       RW+ = ann                # unreachable: part of it is denied by conf/gitolite.conf:16, and the rest is already allowed by conf/gitolite.conf:17
     repo too-late
       RW = @ops
       - master$ = @ops         # unreachable: ann may push
       RW+ = bob
     repo one-ref
       RW v[0-8] v9[0-8] = ann
       RW v[0-9] = ann
     repo looks-around
       RW+ = ann
       RW (a)\\1 = ann         # not-checked: cannot be worked out`,
  ));

test('a deny that stops no read, and the idioms that only look like one', () =>
  expectFindings(
    `@staff = ann ivy
     ${ADMIN}
     repo @all
       R = backup
     repo secrets
       - = backup               # deny-read: under "repo secrets" again, above that one, and add "option deny-rules = 1"
     repo late
       R = @staff
       - = ivy                  # deny-read: ivy can still read late
     repo guarded
       - master$ = @all
       - = ivy                  # deny-read: conf/gitolite.conf:12 would stop reads and pushes too
       RW = @staff
     repo frozen
       R = @staff
       - = @all`,
  ));

test('an allow of master with no deny after it, and the idioms that only look like one', () =>
  expectFindings(
    `${ADMIN}
     repo shop
       RW+ master$ = ann        # ref-without-deny: bob may push refs/heads/master too, by conf/gitolite.conf:6
       RW+ personal/USER/ = ann bob
       RW+ = bob
     repo tags
       RW refs/tags/v[0-9] = ann  # ref-without-deny: add "- refs/tags/v[0-9] = @all"
       RW+ = bob
     repo shut
       RW+ master$ = ann
       - master$ = @all
       RW+ = bob
     repo only-ann-rewinds
       RW+ master$ = ann
       RW = bob
     repo ann-is-kept-in
       RW dev/ = ann
       RW = bob
     repo administrators-do-all
       RW master$ = ann
       RW+ = maria`,
  ));

test('CREATOR in a C rule, and the keys of those who were meant', () =>
  expectFindings(
    `${ADMIN}
     repo user/CREATOR/..*
       C = maria CREATOR        # creator-creates: write @all
       RW+ = CREATOR`,
    keys('maria', 'bob'),
  ));

test('a pattern that grants writes to gitolite-admin', () =>
  expectFindings(
    `@ours = gitolite-admin web
     repo @all
       RW+ = maria
       R = backup
     repo [a-z].*
       RW = pat                 # admin-pattern: lets pat push
     repo @ours
       RW+ = maria lee`,
  ));

test('a comment accepts a finding, unless the server would not take the files', async () => {
  await expectFindings(
    `${ADMIN}
     repo web
       RW master = maria        # (lint: accept wide-refex, as master-2 is hers too)
       #lint: accept no-key, wide-refex
       RW dev = ann
       RW next = maria          # wide-refex`,
    { ...keys('maria'), 'keydir/bot.pub': `${publicKey('bot').trim()} lint: accept idle-key\n` },
  );
  await expectFindings('#lint: accept lock-out, as a program writes this\nrepo web\nRW+ = maria');
  await expectFindings(ADMIN, {
    'hooks/x': 'lint: accept not-applied # not-applied: stay in force',
  });
});

test('a subconf that reaches past its own repositories', () =>
  expectFindings(`@web = www\n${ADMIN}\nrepo payroll\nR = ann\nsubconf "web.conf"`, {
    'conf/web.conf':
      'repo www\nRW = bob\nrepo payroll # ignored-line: attempting to set access\nRW = bob',
  }));

test('a conf that Gitolite refuses', () =>
  expectFindings(
    `${ADMIN}\nrepo web\nRW = \u201Cann\u201D # compile: the old rules and keys stay in force`,
  ));
