import assert from 'node:assert/strict';
import { test } from 'node:test';
import { brief, gitano } from '../../rig/checkouts';
import { Project } from '../../rig/project';
import { startServer } from '../../rig/server';

// Under `as`, an administrator loses the rule for admins.
const RULES = `deny "No as" [as_user !exact ""] ![as_group exact gitano-admin]
allow "Admins" [group exact gitano-admin] [as_user exact ""]
allow "Self" [anyof [operation exact whoami] [operation exact sshkey]]
allow "Public" [operation exact read] [config/public exact yes]
allow "Team" [anyof [operation exact read] [operation exact write]] [group exact \${config/team}]
include main`;

async function start(t, people) {
  const { files } = gitano(RULES, people);
  const project = new Project(
    t,
    Object.fromEntries([...files].map(([path, text]) => [`site/${path}`, text])),
  );
  const server = await startServer(t, project.path('site'));
  for (const command of [
    'create payroll',
    'config payroll set team pay',
    'create web',
    'config web set public yes',
  ])
    assert.equal((await server.ssh(command)).exitCode, 0, command);
  return { project, server };
}

test('access asks a live server, alone or for its repositories, and alters nothing', async (t) => {
  const { project, server } = await start(t, { ann: ['pay'], bob: [], root: ['gitano-admin'] });
  const before = server.state();
  const ask = async (...args) => {
    const { status, stdout, stderr } = await project.cli(['access', '--json', ...args], {
      ...server.settings,
      ACL_HTTP_URL: 'none',
    });
    assert.equal(status, 0, stderr);
    return JSON.parse(stdout);
  };
  const [alone, both] = await Promise.all([
    ask(),
    ask('--ruleset', 'site', '--repository', 'payroll'),
  ]);
  const reads = alone.access.filter(
    ({ user, action }) => action === 'read' && !['admin', 'root'].includes(user),
  );
  assert.deepEqual(reads.map(brief), [
    'ann read payroll',
    'ann read web',
    'bob read web',
    'anonymous read web',
  ]);
  assert.match(alone.notes.join('\n'), /snapshot of .* less than a day old/);
  assert.deepEqual(
    both.access
      .filter(({ action }) => action === 'read')
      .map((one) => [one.user, one.decidedBy, one.example]),
    [
      ['ann', 'rules/core.lace:6', undefined],
      ['root', 'rules/core.lace:3', undefined],
    ],
  );
  assert.deepEqual(server.state(), before);
});

test('"exactly these people" names whoever is missing or extra, on a sandbox and on a live server', async (t) => {
  const { project, server } = await start(t, { ann: ['pay'], bob: [] });
  const exactly = (what, ...names) =>
    `exactly these people can ${what}:\n${names.map((name) => `| ${name} |`).join('\n')}`;
  const made = ['admin creates repository books', 'admin sets team to "pay" in books'];
  const messages = async (scenarios, env) =>
    (await project.run(scenarios, env)).failures.map((one) => one?.message ?? 'passed');
  const [sandbox, live] = await Promise.all([
    new Project(t).run(
      [
        [...made, 'a user cy in group pay', exactly('push to books', 'name', 'ann', 'cy')],
        [...made, 'admin sets public to "yes" in books', exactly('read books', 'ann', 'bob')],
      ],
      { ACL_RULESET: project.path('site') },
    ),
    messages(
      [
        ['the site repository payroll', exactly('read payroll', 'admin', 'ann')],
        ['the site repository payroll', exactly('push to payroll', 'admin', 'bob')],
        ['the site repository web', exactly('read web', 'admin', 'ann', 'bob')],
        ['the site repository web', exactly('read web', 'admin', 'anne')],
      ],
      server.settings,
    ),
  ]);
  assert.equal(sandbox.failures[0], undefined, sandbox.output);
  assert.match(sandbox.failures[1].message, /\+ anonymous can, and is not listed/);
  assert.equal(live[0], 'passed');
  assert.match(live[1], /\+ ann can, and is not listed\s+- bob is listed, and can't/);
  assert.match(live[2], /\+ anonymous can/);
  assert.match(live[3], /no user called anne; did you mean ann/);
});
