// Each cure is taken from its finding's own words, and the model says what it changes.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { engine } from '../../../lib/gitolite';
import { uniqueBy } from '../../../lib/model/lists';
import { matrixOf } from '../../../lib/model/matrix';

const filesOf = (rules) =>
  new Map([['conf/gitolite.conf', `repo gitolite-admin\nRW+ = maria\n${rules}\n`]]);

/** Such as `+ivy read app` or `-ivy edit-file app deploy`, for one of each kind of ref and file. */
async function changes(before, after) {
  const sites = await Promise.all([before, after].map((rules) => engine.openSite(filesOf(rules))));
  try {
    const { people, repositories } = sites[1];
    const places = repositories.map((repository) => ({ repository }));
    const matrix = await matrixOf(sites, { people, places });
    return matrix.places.flatMap(({ place, rows, rowOf }) =>
      people.flatMap(({ name }, at) => {
        const { columns, rights } = rows[rowOf[at]];
        return columns.flatMap(({ verb, kind }, n) => {
          const [was, is] = rights.map((own) => own[n].allowed);
          const words = [name, verb.action.name, place.repository.name, kind?.example ?? []];
          return was === is ? [] : (is ? '+' : '-') + words.flat().join(' ');
        });
      }),
    );
  } finally {
    for (const site of sites) site.close();
  }
}

const written = (word) => (rules, message) =>
  rules.replace(word, /write (.+?)(?= for |,|$)/.exec(message)[1].replaceAll('$', '$$$$'));
const adding = (rules, message) => `${rules}\n${/"((?:option|-) .*?)"/.exec(message)[1]}`;
const IVY = 'repo app\nRW = ivy\n';

// The rules, the check, how the cure is applied, and what each change must look like.
for (const [rules, check, cure, allowed] of [
  [
    `${IVY}- VREF/NAME/Makefile$|deploy$ = ivy`,
    'wide-refex',
    written(/VREF\S+/),
    /^\+ivy edit-file app .+deploy$/,
  ],
  [
    'repo app\nRW refs/tags/a$|b$ = ivy',
    'wide-refex',
    written(/refs\S+/),
    /^-ivy \S+ app (?!refs\/tags\/[ab]$)/,
  ],
  [
    'repo app\nRW (a|b)/x$|c$ = ivy',
    'wide-refex',
    written(/\(\S+/),
    /^-ivy \S+ app (?!refs\/heads\/([ab]\/x|c)$)/,
  ],
  [
    'repo app\nRW master = ivy',
    'wide-refex',
    written('master'),
    /^-ivy \S+ app refs\/heads\/master./,
  ],
  [
    'repo app\nRW topic/* = ivy',
    'wide-refex',
    written('topic/*'),
    /^-ivy \S+ app refs\/heads\/topic(?!\/)/,
  ],
  [
    'repo app\nRW ^master$ = ivy',
    'empty-refex',
    written('^master$'),
    /^\+ivy \S+ app refs\/heads\/master$/,
  ],
  [
    `${IVY}- VREF/NAME/deploy/ = ivy`,
    'quoted-path',
    written(/VREF\S+/),
    /^-ivy edit-file app "?deploy\//,
  ],
  [
    `${IVY}- VREF/NAME/.*\\.pem$ = ivy`,
    'quoted-path',
    written(/VREF\S+/),
    /^-ivy edit-file app .*\.pem"?$/,
  ],
  [
    `${IVY}RW VREF/NAME/docs/ = ivy`,
    'name-without-deny',
    adding,
    /^-ivy edit-file app (?!docs\/[^"])/,
  ],
  [
    'repo app\nRW+ master$ = ann\nRW+ = ivy',
    'ref-without-deny',
    (rules, message) => rules.replace('ann', () => `ann\n${/"(- .*)"/.exec(message)[1]}`),
    /^-ivy \S+ app refs\/heads\/master$/,
  ],
  ['repo app\n- = ivy\nR = @all', 'deny-read', adding, /^-ivy read app$/],
  [
    `${IVY}RW dev/ = ivy`,
    'unreachable',
    (_, message) => /; remove it$/.test(message) && IVY,
    undefined,
  ],
  [
    'repo app\n- dev/ = ivy\nRW dev/ = ivy',
    'unreachable',
    (rules, message) => /make it a plain R rule$/.test(message) && rules.replace('RW dev/', 'R'),
    undefined,
  ],
]) {
  test(`the cure for ${check} in ${JSON.stringify(rules)}`, async () => {
    const having = async (text) =>
      (await engine.lint(filesOf(text))).filter((one) => one.check === check);
    const [{ message }] = await having(rules);
    const cured = cure(rules, message);
    assert.ok(cured, message);
    assert.deepEqual(await having(cured), [], cured);
    const changed = await changes(rules, cured);
    assert.equal(changed.length > 0, allowed !== undefined, cured);
    for (const change of changed) assert.match(change, allowed);
  });
}

test('in random rules, to remove a line that lint says to remove changes nothing', async () => {
  const rule = fc.tuple(
    fc.constantFrom('R', 'RW', 'RW', 'RW+', 'RW+', '-', '-'),
    fc.constantFrom(
      '',
      '',
      'master$',
      'm',
      'dev/USER/',
      'dev/',
      'refs/tags/',
      'VREF/NAME/',
      'VREF/NAME/a',
    ),
    fc.constantFrom('ann', 'bob', '@a', '@b', '@all'),
  );
  const paragraphs = fc
    .sample(fc.array(rule, { minLength: 2, maxLength: 6 }), { seed: 1, numRuns: 150 })
    .flatMap((rules, n) => [
      `repo r${n}`,
      ...(n % 4 === 0 ? ['option deny-rules = 1'] : []),
      ...rules.map(([perm, refex, who]) => `${perm} ${perm === 'R' ? '' : refex} = ${who}`),
    ]);
  const lines = ['@a = ann cy', '@b = ann bob', ...paragraphs];
  const found = await engine.lint(filesOf(lines.join('\n')));
  const removable = found.filter(
    ({ check, message }) => check === 'unreachable' && message.endsWith('remove it'),
  );
  const removed = new Set(
    uniqueBy(removable, ({ example }) => example.repository).map(({ line }) => line - 3),
  );
  assert.ok(removed.size > 30);
  const rest = lines.filter((_, at) => !removed.has(at));
  assert.deepEqual(await changes(lines.join('\n'), rest.join('\n')), []);
});
