import assert from 'node:assert/strict';
import { test } from 'node:test';
import { setTimeout as sleep } from 'node:timers/promises';
import { CLI, launch, Project } from '../../rig/project';

test('every subcommand has help with an example, and bad usage exits with 2', async (t) => {
  const { cli } = new Project(t);
  for (const name of [
    'init',
    'describe',
    'access',
    'diff',
    'log',
    'check',
    'sandbox',
    'sweep',
    'explain',
    'lint',
    'coverage',
    'mutate',
    'from-yarn',
  ]) {
    const { status, stdout } = await cli([name, '--help']);
    assert.deepEqual(
      [status, stdout.includes(`Example:\n  npx gitano-acl ${name} `)],
      [0, true],
      name,
    );
  }
  for (const args of [
    ['lnit'],
    ['init', '--policy', 'other'],
    ['mutate', '--threshold', '101'],
    ['from-yarn', 'nothing'],
  ]) {
    assert.equal((await cli(args)).status, 2, args.join(' '));
  }
});

test('output that does not fit exits with 2 and the cause, and a closed pipe is no fault', async (t) => {
  const project = new Project(t);
  const inShell = (script) =>
    launch('bash', ['-o', 'pipefail', '-c', script, 'bash', process.execPath, CLI], {
      cwd: project.folder,
      env: project.env,
    });
  for (const [script, status, said] of [
    ['"$@" init --help >/dev/full', 2, /no space left on device/],
    // A part of the one write fits.
    [
      'head -c 1000 /dev/zero >out; ulimit -f 1; "$@" init --help >>out',
      2,
      /Could not write the output: file too large/,
    ],
    ['"$@" init --help | true', 0, /^$/],
  ]) {
    const result = await inShell(script);
    assert.equal(result.status, status, script);
    assert.match(result.stderr, said);
  }
});

test('a signal to a command removes its temporary folders', async (t) => {
  const project = new Project(t, {
    'conf/gitolite.conf': 'repo gitolite-admin\n RW+ = ann\n',
    // Gitolite reads this as it starts, so the command is still at work when the signal comes.
    rc: 'sleep 60;',
  });
  for (const [args, signal, status] of [
    [['lint', '.'], 'SIGINT', 130],
    [['access'], 'SIGTERM', 143],
  ]) {
    const running = project.cli(args, { ACL_GITOLITE_RC: 'rc' });
    while (project.list('tmp').length === 0 && running.child.exitCode === null) await sleep(20);
    running.child.kill(signal);
    const result = await running;
    assert.deepEqual([result.status, project.list('tmp')], [status, []], result.output);
  }
});
