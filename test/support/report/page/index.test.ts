import assert from 'node:assert/strict';
import { test } from 'node:test';
import { policyPage } from '../../../../support/report/page';

test('with thousands of scenarios, each that is proved is brief, and a failure keeps its reasons', () => {
  const scenario = (line, state) => ({
    name: `packages/p${line}`,
    line,
    prose: '',
    state,
    steps: [
      {
        keyword: 'Then',
        text: `in packages/p${line} exactly these people can:`,
        status: state === 'proved' ? 'passed' : 'failed',
        table: [
          ['clone', 'everyone and anonymous'],
          ['create and fast-forward any ref except branch RELEASE_9* and devel*', '@admins'],
          [
            'create and fast-forward branch devel* and RELEASE_9*',
            `@admins, @core, dev1999 and dev${line}`,
          ],
          ['force-push and delete any ref', '@admins'],
        ],
        proofs: [{ row: 0, covered: `all of p${line}`, tried: [], notes: [] }],
      },
    ],
  });
  const scenarios = Array.from({ length: 3000 }, (_, line) =>
    scenario(line, line === 7 ? 'wrong' : 'proved'),
  );
  const page = policyPage({
    site: { name: 'Big', server: '', rules: '', unchecked: [] },
    began: '',
    problems: [],
    features: [
      {
        uri: 'features/repositories.feature',
        policy: 'big',
        sections: [{ name: 'Packages', prose: '', background: [], scenarios }],
      },
    ],
  });
  assert.ok(page.length < 1_900_000, `${page.length} letters`);
  assert.match(page, /RELEASE_9\*: @admins, @core, dev1999 and dev2999/);
  assert.deepEqual(page.match(/all of p\d+/g), ['all of p7']);
});
