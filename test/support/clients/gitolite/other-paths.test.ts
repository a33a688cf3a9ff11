import assert from 'node:assert/strict';
import { test } from 'node:test';
import { checkOtherPaths } from '../../../../support/clients/gitolite/other-paths';

const SAID =
  'remote: FATAL: W VREF/NAME/conf/gitano-acl.conf gitolite-admin pat DENIED by VREF/NAME/';

test("a refusal of the suite's own files counts only if the site's are refused too", () => {
  for (const [open, keyOf, isVerdict] of [
    ['keydir/', 'ann', false],
    ['keydir/staff/', 'ann', false],
    ['keydir/', undefined, true],
    ['conf/teams.conf', undefined, false],
    ['conf/web.conf', undefined, true],
    ['conf/web.conf', 'ann', true],
  ] as const) {
    const files = new Map([
      [
        'conf/gitolite.conf',
        `@hr = pat\nrepo gitolite-admin\nRW = @hr\nRW VREF/NAME/${open} = @hr\n- VREF/NAME/ = @hr
        include "teams.conf"\nsubconf "web.conf"`,
      ],
      ['conf/teams.conf', '@web = bob'],
      ['conf/web.conf', 'repo web'],
      ['keydir/staff/bob.pub', ''],
    ]);
    const check = () => checkOtherPaths(files, SAID, keyOf);
    if (isVerdict) assert.doesNotThrow(check, open);
    else assert.throws(check, new RegExp(`let pat change ${open}`));
  }
});
