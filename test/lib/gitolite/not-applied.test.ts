// The reference is a real Gitolite with its stock rc file, and its own post-update hook.
import assert from 'node:assert/strict';
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { test } from 'node:test';
import { engine } from '../../../lib/gitolite';
import { InvalidRules } from '../../../lib/model/site';
import { startGitolite } from '../../rig/gitolite';
import { keydir } from '../../rig/keys';

const CONF = 'repo gitolite-admin\nRW+ = admin\nrepo shop\nRW+ = admin\n';
const conf = (more) => ({ 'conf/gitolite.conf': `${CONF}${more}\n` });

test('lint and the model know which pushes take effect, and what stays in force', async (t) => {
  const server = await startGitolite({ editConf: () => CONF });
  t.after(server.stop);
  const clone = join(server.home, 'clone');
  const git = (...args) =>
    server.run(
      'env',
      'GL_BYPASS_ACCESS_CHECKS=1',
      `GL_LIBDIR=${lib}`,
      `GL_BINDIR=${dirname(lib)}`,
      'git',
      '-C',
      clone,
      ...args,
    );
  const lib = server.run('gitolite', 'query-rc', '-n', 'GL_LIBDIR');
  server.run('git', 'clone', '-q', 'repositories/gitolite-admin.git', clone);
  const start = git('rev-parse', 'HEAD').trim();

  // The server's own copy has hooks and logs, which nobody pushed.
  assert.deepEqual(await engine.lint(engine.readCheckout(join(server.home, '.gitolite'))), []);

  const cases = [
    [conf('option deny-rules = 1')],
    [{ 'local/hooks/common/x': '' }],
    [{ 'hooks/post-receive': '' }, 'not-applied'],
    [{ logs: '' }, 'not-applied'],
    [{ 'keydir/pat.pub': 'ssh-ed25519 AAAA pat\n' }, 'not-applied', 'rules'],
    [{ ...conf('include "more.txt"'), 'conf/more.txt': '' }, 'compile'],
    [conf('include more.conf'), 'compile'],
    [conf('config mailer.to = a'), 'stock-rc'],
    [conf('desc = The shop'), 'stock-rc'],
    [conf('option some.thing = a|b'), 'stock-rc'],
  ];
  for (const [n, [given, check, applies = check ? '' : 'rules keys']] of cases.entries()) {
    // Each push also adds a user of its own.
    const [user, text] = [`user${n}`, given['conf/gitolite.conf'] ?? CONF];
    const files = { ...given, ...keydir(user), 'conf/gitolite.conf': `${text}R = ${user}\n` };
    git('reset', '-q', '--hard', start);
    for (const [path, content] of Object.entries(files)) {
      mkdirSync(dirname(join(clone, path)), { recursive: true });
      writeFileSync(join(clone, path), content);
    }
    git('add', '-A');
    git('commit', '-qm', user);
    git('push', '-qf', 'origin', 'HEAD:master');
    const inForce = {
      rules: 'repositories/shop.git/gl-conf',
      keys: '.ssh/authorized_keys',
    };
    const has = (what) => readFileSync(join(server.home, inForce[what]), 'utf8').includes(user);
    assert.equal(Object.keys(inForce).filter(has).join(' '), applies, JSON.stringify(given));

    const checkout = engine.readCheckout(clone);
    const found = await engine.lint(checkout);
    assert.deepEqual(
      found.map((one) => one.check),
      check ? [check] : [],
    );
    const stays = applies ? /new rules apply.* old keys stay/ : /old rules and keys stay in force/;
    for (const { message } of found) assert.match(message, stays);
    if (check === 'stock-rc') {
      const site = await engine.openSite(checkout);
      site.close();
      assert.match(site.notes.join(), /gitolite.conf:5: .*a stock server refuses/);
    } else if (check) {
      const isSaid = (error) => error instanceof InvalidRules && stays.test(error.message);
      await assert.rejects(engine.openSite(checkout), isSaid);
    }
  }
});
