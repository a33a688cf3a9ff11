import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { hostname } from 'node:os';
import { test } from 'node:test';
import { markFor } from '../../../support/clients/mark';
import { feature, Project, ROOT } from '../../rig/project';
import { startServer } from '../../rig/server';

const JOURNALS = 'state/gitano-acl';

/** Runs the steps, and then dies. */
async function killedRun(t, steps, env) {
  const project = new Project(t, { 'features/a.feature': feature([...steps, 'the test does it']) });
  await project.on({ it: () => run.child.kill('SIGKILL') });
  const run = project.cucumber(['--parallel', '0'], env);
  assert.equal((await run).status, null, (await run).output);
  return project;
}

async function runAll(server, commands) {
  for (const command of commands) assert.equal((await server.ssh(command)).exitCode, 0, command);
}

const names = (stdout, verb) =>
  [...stdout.matchAll(new RegExp(`^${verb} (\\w+ [^\\s:]+)`, 'gm'))].map(([, name]) => name).sort();

test('with its journal lost, what a run left is found by its marks, and look-alikes are spared', async (t) => {
  const server = await startServer(t, `${ROOT}/rulesets/trusted`);
  const before = server.state();
  const env = { ...server.settings, ACL_POLICY: 'trusted' };
  const steps = [
    'a user ann in group trusted',
    'admin changes the name of ann',
    'a user bob in group crew',
    'admin describes group crew',
    'admin renames user bob to rob',
    'admin creates repository web',
    'admin configures web',
    'admin copies repository web to spare',
  ];
  await Promise.all([
    killedRun(t, steps, env),
    killedRun(t, steps, { ...env, ACL_EXACT_NAMES: '1' }),
  ]);
  const suffix = [...server.site.repositories.keys()].find((name) => /^webx/.test(name)).slice(3);
  const left = ['group crew', 'repository spare', 'repository web', 'user ann', 'user rob']
    .flatMap((name) => [name, name + suffix])
    .sort();
  await runAll(server, [
    `copy web${suffix} kept${suffix}`,
    `user add twin a@example.invalid ${server.site.accounts.users.get('ann').settings.get('real_name')}`,
    `group add old ${markFor('group', 'old', new Date(Date.now() - 90 * 60_000).toISOString())}`,
  ]);
  const alike = [`repository kept${suffix}`, 'user twin'];
  const sweep = (...args) => new Project(t).cli(['sweep', ...args], env);

  const plain = await sweep();
  assert.deepEqual(
    [plain.status, names(plain.stdout, 'spared')],
    [0, [...left, ...alike, 'group old'].sort()],
  );
  assert.match(plain.stdout, /group old: .* 90 min ago/);
  assert.doesNotMatch(plain.stdout, /Nothing|removed/);
  assert.deepEqual(names((await sweep('--older-than', '60')).stdout, 'removed'), ['group old']);
  const all = await sweep('--older-than', '0');
  assert.deepEqual(
    [all.status, names(all.stdout, 'removed'), names(all.stdout, 'spared')],
    [0, left, alike],
  );
  await runAll(server, [`destroy kept${suffix} --force`, 'user del twin --force']);
  assert.deepEqual(server.state(), before);
  assert.equal((await sweep('--older-than', 'soon')).status, 2);
});

test("a journal takes nothing from another server at its address, or from a person's hands", async (t) => {
  const [first, second] = await Promise.all([startServer(t), startServer(t)]);
  const steps = ['admin creates repository web', 'admin creates repository docs', 'a user ann'];
  const project = await killedRun(t, steps, { ...first.settings, ACL_EXACT_NAMES: '1' });
  const path = `${JOURNALS}/${project.list(JOURNALS)[0]}`;
  const journal = project.read(path);

  await runAll(second, ['create web']);
  project.write({ [path]: journal.replace(`:${first.sshPort}"`, `:${second.sshPort}"`) });
  const elsewhere = await project.cli(['sweep'], second.settings);
  assert.match(elsewhere.stdout, /^spared: a run against another server.*host key SHA256:/);
  assert.deepEqual(
    [second.state().repositories, project.list(JOURNALS).length],
    [['gitano-admin', 'web'], 1],
  );

  // This journal has also come to a runner with another name.
  project.write({ [path]: journal.replace(/"host":".*?"/, '"host":"lost-runner"') });
  await runAll(first, [
    'destroy web --force',
    'create web',
    'user del ann --force',
    'user add ann a@b.invalid Ann',
  ]);
  const { stdout } = await project.cli(['sweep', '--older-than', '0'], first.settings);
  assert.deepEqual(
    [names(stdout, 'removed'), names(stdout, 'spared'), project.list(JOURNALS)],
    [['repository docs'], ['repository web', 'user ann'], []],
  );
});

test('a real journal of version 1 is swept whole, past bad records and an empty journal', async (t) => {
  const server = await startServer(t, `${ROOT}/rulesets/trusted`);
  const before = server.state();
  await runAll(server, [
    ...['ann', 'bob'].map(
      (name) => `user add ${name}xmzcnlcv8 a@example.invalid gitano-acl test user`,
    ),
    'group adduser trusted annxmzcnlcv8',
    'group add crewxmzcnlcv8 gitano-acl test group',
    'create webxmzcnlcv8',
    'create private/diaryxmzcnlcv8',
  ]);
  const [header, ...records] = readFileSync(
    `${ROOT}/test/fixtures/journal-1-killed-run.jsonl`,
    'utf8',
  ).split('\n');
  const here = {
    ...JSON.parse(header),
    host: hostname(),
    server: `git@127.0.0.1:${server.sshPort}`,
  };
  const bad = [
    '{"add":{"kind":"membership","name":"ann","group":"gone"}}',
    '{"add":',
    '{"add":{"kind":"user","name":"--force"}}',
  ];
  const project = new Project(t, {
    [`${JOURNALS}/a.jsonl`]: '',
    [`${JOURNALS}/b.jsonl`]: [JSON.stringify(here), ...bad, ...records].join('\n'),
  });
  const { status, stderr } = await project.cli(['sweep'], server.settings);
  assert.deepEqual([status, stderr.match(/Line \d+/g)], [1, ['Line 3', 'Line 4']]);
  assert.deepEqual([server.state(), project.list(JOURNALS)], [before, []]);
  const again = await project.cli(['sweep'], server.settings);
  assert.deepEqual([again.status, again.stdout], [0, 'Nothing to sweep.\n']);
});
