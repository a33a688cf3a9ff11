import assert from 'node:assert/strict';
import { test } from 'node:test';
import { feature, Project, ROOT } from '../../rig/project';

const RULES = `default deny "No"
allow "Admins" [group exact gitano-admin] [as_user exact ""]
allow "Self" [anyof [operation exact whoami] [operation exact sshkey]]
deny "<Private>" [repository prefix private/]
allow "Read" [operation exact read]
`;
const READS = feature(['a user ann', 'admin creates repository web', 'ann can clone web']);
const project = (t, files) =>
  new Project(t, { 'ruleset/rules/core.lace': RULES, 'features/a.feature': READS, ...files });

test('explain', async (t) => {
  const { cli } = project(t, {
    'ruleset/groups/gitano-admin.conf': 'subgroups["*"] "ops"',
    'ruleset/groups/ops.conf': 'members["*"] "bob"',
  });
  const denied = await cli([
    'explain',
    '--user',
    'ann',
    '--operation',
    'read',
    '--repository',
    'private/a.git',
  ]);
  assert.match(
    denied.stdout,
    /^denied by rules\/core.lace:4 {2}"<Private>"\n[^]*no: \[group exact gitano-admin\] does not hold/,
  );
  for (const args of [
    ['bob', 'read', 'private/a'],
    ['ann', 'deleteref', 'a', 'master', '--group', 'ops'],
  ]) {
    const { effect, rule } = JSON.parse((await cli(['explain', ...args, '--json'])).stdout);
    assert.deepEqual([effect, rule.line], ['allow', 2]);
  }
  const typo = await cli(['explain', 'ann', 'reed', 'a']);
  assert.deepEqual([typo.status, /did you mean read/.test(typo.stderr)], [2, true]);
});

test('lint', async (t) => {
  const { cli } = project(t, {
    'ruleset/rules/core.lace': RULES.replaceAll('\n', '\r\n'),
    'ruleset/site.conf': 'oops',
  });
  const found = await cli(['lint', 'ruleset']);
  assert.equal(found.status, 1);
  assert.match(
    found.stdout,
    /^ruleset\/site.conf:1:5: .*\nruleset\/rules\/core.lace:1:18: .*CRLF.*\n$/,
  );
  assert.equal(JSON.parse((await cli(['lint', 'ruleset', '--json'])).stdout).findings.length, 2);
  const clean = await cli(['lint', `${ROOT}/rulesets/team`]);
  assert.deepEqual([clean.status, clean.output], [0, '']);
  assert.equal((await cli(['lint', 'nowhere'])).status, 2);
});

test('coverage counts what a step examined, among the rules that can be reached', async (t) => {
  const { cli, read } = project(t, {
    'ruleset/rules/core.lace': `${RULES}allow "No write comes first" [ref prefix refs/]\n`,
    'features/a.feature': feature(
      ['a user ann', 'admin creates repository web', 'ann can clone web'],
      ['admin creates repository private/a', 'admin creates repository web'],
    ),
  });
  const args = ['coverage', '--ruleset', 'ruleset', '--jobs', '1'];
  const { status, stdout } = await cli([...args, '--json']);
  const { rules, coverage } = JSON.parse(stdout);
  assert.deepEqual([status, coverage], [1, 40]);
  assert.deepEqual(
    rules.map(({ scenarios, unreachable }) => (unreachable ? 'unreachable' : scenarios.length)),
    [0, 2, 0, 0, 1, 'unreachable'],
  );
  assert.deepEqual(rules[4].scenarios, [{ name: '0', location: 'features/a.feature:2' }]);
  assert.match(read('reports/coverage.html'), /class="never".*&#60;Private&#62;/);
  const lower = await cli([...args, '--threshold', '40'], { GITHOST: '127.0.0.1:1' });
  assert.equal(lower.status, 0);
  assert.match(lower.stdout, /2 of 5 rules .* 40%. That leaves out 1 unreachable rule./);
});

test('mutate kills only by a real failure, and shows a survivor with a request', async (t) => {
  const { cli, list } = project(t, {
    'ruleset/rules/core.lace': `${RULES}include global:more\ndeny "Late" late\n`,
    'ruleset/rules/more.lace': 'define late user exact zed\n',
  });
  const { status, stdout, stderr } = await cli(['mutate', '--ruleset', 'ruleset', '--json']);
  const mutant = (line, kind) =>
    JSON.parse(stdout).mutants.find((one) => one.line === line && one.kind === kind);
  assert.equal(status, 1, stderr);
  assert.match(stderr, /\d+\/\d+ mutants/);
  assert.deepEqual(
    [mutant(5, 'flip verdict').status, mutant(5, 'flip verdict').killedBy],
    ['killed', 'features/a.feature:2 0'],
  );
  assert.deepEqual(
    [mutant(4, 'drop rule').status, mutant(4, 'drop rule').example.request.repository],
    ['survived', 'private/project'],
  );
  assert.deepEqual(
    [mutant(6, 'drop rule').status, mutant(7, 'drop rule').status],
    ['invalid', 'equivalent'],
  );
  assert.deepEqual(list('tmp'), []);
});

test('a time-out is no kill', async (t) => {
  const { cli } = project(t, {
    'features/a.feature': feature([
      'a user ann',
      'admin creates repository web',
      'ann attempts to clone web',
      'it hangs if refused',
    ]),
    'steps/hang.ts': `
      import { Then } from '${ROOT}/node_modules/@cucumber/cucumber';
      Then('it hangs if refused', { timeout: 200 }, function () { return this.examine().outcome === 'allowed' || new Promise(() => {}); });`,
  });
  const { stdout } = await cli(['mutate', '--ruleset', 'ruleset']);
  assert.match(
    stdout,
    /inconclusive: rules\/core.lace:5, flip verdict\n +-allow "Read".*\n +\+deny "Read".*\n.*timed out/,
  );
});

test('Ctrl-C gives the survivors so far, folded by rule', async (t) => {
  const mine = project(t, {
    'ruleset/rules/core.lace': RULES.replace('\n', '\ndeny "Zed" [user exact zed]\n'),
    'features/a.feature': feature(['the test does wait', 'admin creates repository web']),
  });
  let runs = 0;
  await mine.on({
    wait: () => ++runs === 3 && running.child.kill('SIGINT') && new Promise(() => {}),
  });
  const running = mine.cli(['mutate', '--ruleset', 'ruleset', '--jobs', '1']);
  const { status, stdout } = await running;
  assert.match(
    stdout,
    /^survived: rules\/core.lace:2, flip verdict\n[^]*^Interrupted, with \d+ of \d+ mutants not tried/m,
  );
  assert.doesNotMatch(stdout, /^equivalent/m);
  assert.deepEqual([status, mine.list('tmp')], [2, []]);
});

for (const [signal, atRun] of [
  ['SIGINT', 2],
  ['SIGTERM', 3],
  ['SIGHUP', 2],
  ['SIGTERM', 1],
]) {
  test(`${signal} in run ${atRun} ends mutate on Gitolite, with nothing left`, async (t) => {
    const mine = new Project(t, {
      'site/conf/gitolite.conf': 'repo web\n- master$ = ivy\nRW = ivy\nR = daemon\nRW+ x = ivy\n',
      'features/a.feature': feature(['the test does wait', 'ivy can create branch topic in web']),
    });
    let runs = 0;
    await mine.on({ wait: () => ++runs === atRun && running.child.kill(signal) });
    const running = mine.cli(['mutate', '--ruleset', 'site', '--jobs', '2']);
    const timer = setTimeout(() => running.child.kill('SIGKILL'), 40_000);
    const { status, output } = await running;
    clearTimeout(timer);
    assert.deepEqual([status, mine.list('tmp')], [2, []], output);
    assert.match(output, /Interrupted/);
  });
}

test('coverage and mutate take a gitolite-admin checkout', async (t) => {
  const { cli, read } = new Project(t, {
    'site/conf/gitolite.conf':
      'repo web\n- master$ = ivy\nRW = ivy\nR = ivy\nR = daemon gitweb\nrepo private/a\nR = ivy\n',
    'features/a.feature': feature(
      `the policy for web is:
        | who | fast-forward branch master | fast-forward branch topic |
        | ivy | no                         | yes                       |`,
      'cgit shows repository web',
      'nothing under private is public',
    ),
  });
  const { stdout, stderr } = await cli(
    'mutate --ruleset site --json --jobs 1 --coverage rules.html'.split(' '),
  );
  assert.ok(stdout, stderr);
  const { mutants, coverage } = JSON.parse(stdout);
  assert.deepEqual(
    [coverage, read('rules.html').match(/(?<=class=")\w+/g)],
    [75, ['decided', 'decided', 'unreachable', 'decided', 'never']],
  );
  const mutant = (diff) => mutants.find((one) => one.diff === diff.replace(' > ', '\n+'));
  assert.deepEqual(
    [
      '-- master$ = ivy',
      '-RW = ivy > R = ivy',
      '-R = daemon gitweb > R = daemon',
      '-RW = ivy > RW+ = ivy',
      '-R = daemon gitweb > R = gitweb',
      '-R = ivy',
    ].map((diff) => mutant(diff).status),
    ['killed', 'killed', 'killed', 'survived', 'survived', 'equivalent'],
  );
  const opened = mutants.findLast(({ diff }) => diff.endsWith('+R = @all'));
  assert.deepEqual([opened.line, opened.killedBy], [7, 'features/a.feature:8 2']);
  // To move a tag at all takes the right to rewind.
  assert.match(
    mutant('-RW = ivy > RW+ = ivy').example.words,
    /^ivy: (force-push|fast-forward tag) /,
  );
});

test('neither concludes anything from a red suite', async (t) => {
  const { status, stderr } = await project(t, {
    'features/a.feature': READS.replace('ann can', "ann can't"),
  }).cli(['mutate', '--ruleset', 'ruleset', '--jobs', '1']);
  assert.deepEqual([status, /must pass first/.test(stderr)], [2, true]);
});
