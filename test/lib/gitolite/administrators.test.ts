import assert from 'node:assert/strict';
import { writeFileSync } from 'node:fs';
import { test } from 'node:test';
import { engine } from '../../../lib/gitolite';
import { startGitolite } from '../../rig/gitolite';
import { publicKey } from '../../rig/keys';
import { Project } from '../../rig/project';

const ADMINS = 'repo web\n R = ann\nrepo gitolite-admin\n RW+ = admin\n R = ann\n';
const DELEGATES = `${ADMINS} RW drafts/ = dan
 RW = meg
 RW VREF/NAME/conf/web.conf = meg
 - VREF/NAME/ = meg\n`;

async function findings(conf, options) {
  const all = await engine.lint(new Map([['conf/gitolite.conf', conf]]), options);
  return all
    .filter(({ check }) => check === 'open-sudo')
    .map(({ severity, line, message }) => `${severity} ${line} ${message.split(' can ')[0]}`);
}

test('lint names those whom sudo would make administrators', async (t) => {
  assert.deepEqual(await findings(ADMINS), []);
  assert.deepEqual(await findings(DELEGATES), ['warning 6 dan', 'warning 7 meg']);
  for (const [enabled, severity] of [
    ['sudo', 'warning'],
    ['info', 'note'],
  ]) {
    const gitoliteRc = new Project(t, { rc: `%RC = (ENABLE => ['${enabled}']); 1;` }).path('rc');
    assert.deepEqual(await findings(DELEGATES, { gitoliteRc }), [
      `${severity} 6 dan`,
      `${severity} 7 meg`,
    ]);
  }
});

test('a run advises sudo only where there are no such people', async (t) => {
  for (const [conf, advice] of [
    [ADMINS, /Add 'sudo' to the ENABLE list/],
    [DELEGATES, /^(?![^]*Add 'sudo')[^]*Do not enable 'sudo' for this: dan and meg can/],
  ]) {
    const server = await startGitolite({ editConf: () => conf });
    t.after(server.stop);
    writeFileSync(`${server.home}/.gitolite/keydir/ann.pub`, publicKey('ann'));
    server.adminGit('add', 'keydir');
    server.adminGit('commit', '--message', 'Add ann');
    const settings = { ...server.settings, ACL_READ_ONLY: '1' };
    await new Project(t).check([['no one can clone web', advice]], settings);
  }
});
