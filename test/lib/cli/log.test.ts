import assert from 'node:assert/strict';
import { test } from 'node:test';
import { brief, gitano, NO_AS } from '../../rig/checkouts';
import { gitIn } from '../../rig/commits';
import { keydir } from '../../rig/keys';
import { Project } from '../../rig/project';

const conf = (readers) => ({ 'conf/gitolite.conf': `repo payroll\n R = ${readers}\n` });

/** Bob's grant comes by a merge and goes again. One commit does not compile, and one has a broken key. */
function makeSite(t) {
  const project = new Project(t);
  const { git, commit } = gitIn(project, 'site');
  commit({ ...conf('ann'), ...keydir('ann', 'bob', 'cy') }, '2026-01-05', 'Start');
  git('checkout', '-b', 'side');
  commit(conf('ann cy'), '2026-02-01', 'Never in force');
  commit(conf('ann bob'), '2026-02-02', 'On the side');
  git('checkout', 'master');
  git('merge', '--no-ff', '--no-commit', 'side');
  const merge = commit({}, '2026-03-05', '=Let bob in');
  commit({ README: 'Hello' }, '2026-04-01', 'Only words');
  commit(conf('ann b!b'), '2026-05-01', 'A slip');
  commit(conf('ann'), '2026-06-01', 'Bob leaves');
  commit({ ...conf('ann cy'), 'keydir/dee.pub': 'ssh-ed25519 AAAA\n' }, '2026-07-01', 'A bad key');
  const cli = async (...args) => {
    const result = await project.cli([...args, '--ruleset', 'site']);
    assert.equal(result.status, 0, result.stderr);
    return result.stdout;
  };
  return { project, git, cli, merge };
}

test('log lists each gain and loss along the first parent, and each commit that was not applied', async (t) => {
  const { project, cli, merge } = makeSite(t);
  const { commits, notes } = JSON.parse(await cli('log', '--json'));
  assert.deepEqual(
    commits.map(({ date, subject, gained, lost, error }) =>
      [date, subject, gained.map(brief), lost.map(brief), error?.split(/[,.]/)[0]].join('|'),
    ),
    [
      '2026-01-05|Start|ann read payroll||',
      '2026-03-05|=Let bob in|bob read payroll||',
      '2026-05-01|A slip|||It does not compile',
      '2026-06-01|Bob leaves||bob read payroll|',
      '2026-07-01|A bad key|cy read payroll||Its rules are taken to be in force',
    ],
  );
  assert.deepEqual([commits[1].commit, commits[1].author], [merge, 'Tess']);
  assert.match(notes[0], /Dates are those of commits/);

  const range = ['--since', '2026-03-05', '--until', '2026-04-30', '--user', 'bob'];
  const [, ...rows] = (await cli('log', '--csv', ...range)).trim().split('\r\n');
  assert.equal(rows.length, 1);
  assert.match(
    rows[0],
    new RegExp(`^gained,bob,payroll,read,.*,Tess,'=Let bob in,'?${merge},2026-03-05$`),
  );
  assert.match(
    await cli('log', '--since', '2026-05-15', '--until', '2026-06-30', '--repository', 'payroll'),
    /\n2026-06-01 \w{12} Tess: Bob leaves\n +- bob can no longer read\n[^]*1 commit listed/,
  );
  assert.deepEqual(project.list('tmp'), []);
});

test('access --at gives what was in force, and names the commit', async (t) => {
  const { cli, merge } = makeSite(t);
  const at = async (when) => JSON.parse(await cli('access', '--json', '--at', when));
  const [eve, day, slip] = [await at('2026-03-04'), await at('2026-03-05'), await at('HEAD~2')];
  assert.deepEqual(
    [eve, day, slip].map(({ access }) => access.map(({ user }) => user).join()),
    ['ann', 'ann,bob', 'ann,bob'],
  );
  assert.deepEqual([day.origin.commit, day.origin.date], [merge, '2026-03-05']);
  assert.match(slip.notes.join(), /of 2026-05-01 .*does not compile.*Dates are those of commits/);
});

test('diff compares a mending commit with what stayed in force, and refuses one that is not applied', async (t) => {
  const { project } = makeSite(t);
  const diff = (...sides) => project.cli(['diff', ...sides, '--ruleset', 'site']);
  const [mending, breaking] = [await diff('HEAD~2', 'HEAD~'), await diff('HEAD~', 'HEAD')];
  assert.deepEqual([mending.status, breaking.status], [1, 2], mending.output);
  assert.match(mending.stdout, /- bob can no longer read[^]*was not applied whole/);
  assert.match(breaking.stderr, /keydir\/dee\.pub/);
});

test('a shallow history, a misspelt name and a bad date are said', async (t) => {
  const { project, git } = makeSite(t);
  git('clone', '--bare', '--depth=2', `file://${project.path('site')}`, '../shallow');
  for (const [args, status, said] of [
    [['log', '--markdown'], 0, /^(?![^]*Bob leaves)[^]*A bad key[^]*This clone is shallow/],
    [['access', '--at', '2026-02-01'], 2, /history begins with commit \w+ of 2026-06-01.*shallow/],
    [['log', '--user', 'bobb'], 2, /no user called bobb; did you mean bob/],
    [['log', '--since', '2026-02-30'], 2, /2026-02-30 is no date/],
  ] as const) {
    const result = await project.cli([...args, '--ruleset', 'shallow']);
    assert.equal(result.status, status, result.output);
    assert.match(result.output, said);
  }
});

test('a Gitano site has a log too', async (t) => {
  const project = new Project(t);
  const { commit } = gitIn(project, 'site');
  const rules = `${NO_AS}\nallow r [operation exact read] [group exact staff]`;
  const files = (people) => Object.fromEntries(gitano(rules, people).files);
  commit(files({ ann: ['staff'], bob: [] }));
  commit(files({ ann: ['staff'], bob: ['staff'] }), '2026-02-02', 'Hire bob');
  const { stdout } = await project.cli(['log', '--ruleset', 'site', '--since', '2026-02-01']);
  assert.match(stdout, /2026-02-02 \w+ Tess: Hire bob\n +\+ bob can now read/);
});

test('log --repository lists only the commits and keys that bear on the set', async (t) => {
  const project = new Project(t);
  const { commit } = gitIn(project, 'site');
  const rules = (more) => ({
    'conf/gitolite.conf': `repo exams/2026\n R = ann\nrepo shop\n R = bob ${more}\n`,
  });
  commit({ ...rules(''), ...keydir('ann', 'bob') }, '2026-01-05', 'Start');
  commit({ ...rules('cy'), ...keydir('cy') }, '2026-02-01', 'Hire cy');
  commit(keydir('laptop/ann', 'laptop/bob'), '2026-03-01', 'Laptops');
  const { stdout } = await project.cli([
    'log',
    '--json',
    '--ruleset',
    'site',
    '--repository',
    'exams/*',
  ]);
  assert.deepEqual(
    JSON.parse(stdout).commits.map(
      ({ subject, keys }) => `${subject}: ${keys.map(({ user }) => user)}`,
    ),
    ['Start: ann', 'Laptops: ann'],
  );
});
