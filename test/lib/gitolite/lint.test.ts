import assert from 'node:assert/strict';
import { test } from 'node:test';
import { lintGitolite } from '../../../lib/gitolite/lint';
import { keydir as keys } from '../../rig/keys';

const ADMIN = 'repo gitolite-admin\nRW+ = maria';

/** Each line that should have a finding ends in a comment with its check, and a part of its message. */
async function expectFindings(conf, others = {}) {
  const files = new Map(Object.entries({ 'conf/gitolite.conf': conf, ...others }));
  const wanted = [...files].flatMap(([file, text]) =>
    text.split('\n').flatMap((line, n) => {
      const [, check, words = ''] = /# ([-a-z]+)(?:: (.*))?$/.exec(line) ?? [];
      return check ? { place: `${file}:${n + 1} ${check}`, words } : [];
    }),
  );
  const found = await lintGitolite(files, {});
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
     @stable = master$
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
       - master$ = ivy          # unreachable: conf/gitolite.conf:7 already lets ivy push refs/heads/master
       - = maria                # unreachable: conf/gitolite.conf:3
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
       RW refs/tags/v[0-9] = ann  # unreachable: already denies
       RW+ = ann
       R = ann                  # unreachable: already allows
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
       - VREF/NAME/secret/ = WRITERS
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
    'RW VREF/NAME/Makefile = ann    # wide-refex',
    'RW master$ (a|b)$ dev/ fix- rel.* v1\\.0$ refs/tags refs/tags/v[0-9] personal/USER/ = ann',
  ];
  return expectFindings([ADMIN, ...refexes.map((rule, n) => `repo r${n}\n${rule}`)].join('\n'));
});

test('an edit that locks every administrator out', async () => {
  await expectFindings('repo gitolite-admin # lock-out: nobody may push\nR = maria');
  await expectFindings('repo web # lock-out\nRW+ = maria');
  await expectFindings(`repo @all\n- master$ = @all # lock-out\n${ADMIN}`);
  await expectFindings(`${ADMIN}\n- VREF/NAME/conf/ = maria # lock-out`);
  await expectFindings(
    'repo gitolite-admin # lock-out: no such key\nRW+ = marie # no-key',
    keys('maria'),
  );
  await expectFindings('repo gitolite-admin\nRW main$ = maria', keys('maria'));
});

test('a subconf that reaches past its own repositories', () =>
  expectFindings(`@web = www\n${ADMIN}\nrepo payroll\nR = ann\nsubconf "web.conf"`, {
    'conf/web.conf':
      'repo www\nRW = bob\nrepo payroll # ignored-line: attempting to set access\nRW = bob',
  }));

test('a conf that Gitolite refuses', () =>
  expectFindings(`${ADMIN}\nrepo web\nRW = \u201Cann\u201D # compile: bad username`));
