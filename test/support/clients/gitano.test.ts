// Servers that answer as other versions of Gitano might, and as the sandbox never does.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { PassThrough, Readable } from 'node:stream';
import { text } from 'node:stream/consumers';
import { test } from 'node:test';
import { Server } from 'ssh2';
import { runCommand } from '../../../lib/gitano/sandbox/commands';
import { listen } from '../../../lib/sandbox/doors/listen';
import { Request } from '../../../lib/gitano/sandbox/request';
import { Gitano } from '../../../support/clients/gitano';
import { Project } from '../../rig/project';
import { startServer } from '../../rig/server';

/** `answer(line, input, real)` gives the reply to each command but git's. */
async function startDialect(t, answer) {
  const server = await startServer(t);
  const { site } = server;
  const controller = new AbortController();
  t.after(() => controller.abort());
  const run = (caller, line, streams) =>
    runCommand(new Request(site, caller, { ...streams, signal: controller.signal }), line);

  async function serve(caller, channel, line) {
    if (/^(as \S+ )?git-/.test(line))
      return run(caller, line, { stdin: channel, stdout: channel, stderr: channel.stderr });
    const input = await text(channel.pipe(new PassThrough()));
    const reply = await answer(line, input, async (changed = line) => {
      const [stdout, stderr] = [new PassThrough(), new PassThrough()];
      const status = await run(caller, changed, { stdin: Readable.from([input]), stdout, stderr });
      return { status, stdout: await text(stdout.end()), stderr: await text(stderr.end()) };
    });
    if (reply.stdout) channel.write(reply.stdout);
    if (reply.stderr) channel.stderr.write(reply.stderr);
    return reply.status;
  }

  const ssh = new Server({ hostKeys: [readFileSync(`${site.root}/host`)] }, (connection) => {
    let caller;
    connection.on('error', () => connection.end());
    connection.on('authentication', (context) => {
      caller = context.key && site.accounts.holderOf(context.key.data.toString('base64'));
      if (caller) context.accept();
      else context.reject(['publickey']);
    });
    connection.on('session', (accept) =>
      accept().on('exec', async (open, _, { command }) => {
        const channel = open();
        channel.exit(await serve({ ...caller, source: 'ssh' }, channel, command));
        channel.resume().end();
      }),
    );
  });
  const port = await listen(
    createServer((socket) => ssh.injectSocket(socket)),
    controller.signal,
  );
  return { ...server, settings: { ...server.settings, GITHOST: `127.0.0.1:${port}` } };
}

const fail = (stderr) => ({ status: 1, stderr });
const TOUR = [
  'a user ann in group web',
  'admin creates repository web',
  'admin creates repository private/web',
  'ann can see repository web',
  "ann can't see repository private/web",
  "ann can't remove repository web",
  'admin removes user ann from group web',
  "ann can't create branch master in web",
  'admin removes repository web',
];

const tried = new Set();
for (const [name, answer] of Object.entries({
  'tokens only, taking --force for a wrong one': (line, _, real) =>
    real(line.replace('--force', 'f'.repeat(40))),
  'tokens only, taking --force for bad usage': (line, _, real) =>
    real(line.replace('--force', 'too many words')),
  'tokens only, ignoring --force': (line, _, real) => real(line.replace(' --force', '')),
  'no tokens and no --force': (line, _, real) =>
    line.includes('--force')
      ? real(`${line} extra`)
      : real(/^(destroy|\w+ del)/.test(line) ? `${line} --force` : line),
  'everything on standard output, with another prefix': async (_line, _, real) => {
    const { status, stdout, stderr } = await real();
    return {
      status,
      stdout: stdout + stderr.replaceAll('[gitano]', '[my site: 1]').replace('. Sorry', '.  Sorry'),
    };
  },
  'everything on standard error, behind the prefix': async (_line, _, real) => {
    const { status, stdout, stderr } = await real();
    return { status, stderr: stdout.replace(/^(?=.)/gm, '[trove] ') + stderr };
  },
  'no ed25519': (_, input, real) =>
    input.startsWith('ssh-ed25519')
      ? fail('[gitano] ERROR: Unknown key type ssh-ed25519\n')
      : real(),
  'a lost race for every change, and a stale token': (line, _, real) => {
    const isFirst = !tried.has(line) && tried.add(line);
    if (isFirst && /^(as \S+ (?!ls)|user add|group add)/.test(line))
      return fail('[gitano] CRIT: Could not update refs/heads/master\n');
    return real(
      line
        .replace(/--force/, 'stale')
        .replace(/ [0-9a-f]{40}$/, (token) => (isFirst ? ' stale' : token)),
    );
  },
})) {
  test(`the client copes with ${name}`, async (t) => {
    const server = await startDialect(t, answer);
    const before = server.state();
    const { status, output } = await new Project(t).run([TOUR], server.settings);
    assert.equal(status, 0, output);
    assert.deepEqual(server.state(), before);
  });
}

test('a refusal is never retried, and the server is held to its word', async (t) => {
  const asked = [];
  const denied = fail('[gitano] CRIT: Ruleset denied action. Sorry.\n');
  const server = await startDialect(t, async (line, _, real) => {
    asked.push(line);
    if (line.startsWith('user add refused')) return denied;
    if (line.startsWith('user add misused')) return fail('[gitano] FATAL: Not authorised\n');
    if (line.startsWith('create idle')) return { status: 0 };
    const reply = await real();
    return line.startsWith('create sly') ? denied : reply;
  });
  const before = server.state();
  const steps = [
    "admin can't create user refused",
    "admin can't create user misused",
    'admin creates repository idle',
    "admin can't create repository sly",
  ];
  const { failures } = await new Project(t).run(steps, server.settings);
  assert.deepEqual(
    failures.map(
      (failure) => failure && /not by the rules|contradicts itself/.exec(failure.message)?.[0],
    ),
    [undefined, 'not by the rules', 'contradicts itself', 'contradicts itself'],
  );
  assert.equal(asked.filter((line) => line.startsWith('user add refused')).length, 1);
  assert.deepEqual(server.state(), before);
});

test('a missing repository is known by ls, when the git service words it some other way', async () => {
  const admin = (said) => ({
    name: 'admin',
    run: async ([command]) =>
      command === 'ls'
        ? { status: 0, stdout: 'RW  gitano-admin\nRW  web\n', stderr: '' }
        : { status: 1, stdout: '', stderr: `[gitano] CRIT: ${said}\n` },
  });
  const exists = (said, name) => new Gitano().exists(admin(said), 'repository', name);
  assert.deepEqual([await exists('Nascent', 'web'), await exists('Nascent', 'new')], [true, false]);
  await assert.rejects(exists('Ruleset did not complete cleanly', 'new'), /ruleset is broken/);
});

test('an empty list of repositories is trusted only from a command that lists gitano-admin', async () => {
  const admin = (replies) => ({
    name: 'admin',
    run: async (words) => ({ status: 0, stdout: replies[words.join(' ')] ?? '', stderr: '' }),
  });
  const withoutAll = admin({ ls: 'RW  gitano-admin\nRW  web\n', 'as ann ls': 'R   web\n' });
  assert.deepEqual([...(await new Gitano().rightsOf(withoutAll, 'ann')).keys()], ['web']);
  for (const user of ['ann', undefined])
    await assert.rejects(new Gitano().rightsOf(admin({}), user), /lacks gitano-admin/);
});
