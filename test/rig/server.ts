// A sandbox in the test's process, which the suite reaches from its own as a live server.
import { requireKind } from '../../support/servers';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { execa } from 'execa';
import { startSandbox } from '../../lib/sandbox';
import { ROOT } from './project';
import { sshPortOf } from './relay';

export async function startServer(t, ruleset = join(ROOT, 'rulesets/simple'), options = {}) {
  const sandbox = await startSandbox(requireKind(ruleset).engine(), { ruleset, ...options });
  t.after(() => sandbox.stop());
  const { copy, settings } = sandbox;
  const { site } = copy;
  const config = settings.ACL_SSH_CONFIG;
  const quiet = { reject: false, all: true };
  const env = {
    GIT_SSH_COMMAND: `ssh -F '${config}'`,
    GIT_CONFIG_GLOBAL: '/dev/null',
    LC_ALL: 'C',
  };
  const identity = ['-c', 'user.name=Test', '-c', 'user.email=test@example.invalid'];
  return {
    ...sandbox,
    site,
    warnings: copy.warnings,
    listen: (listener) => (site.onRuling = listener),
    sshPort: sshPortOf(readFileSync(config, 'utf8')),
    /** Plain OpenSSH, as the admin. */
    ssh: (command, input = '') =>
      execa('ssh', ['-F', config, '-T', '127.0.0.1', command], { ...quiet, input }),
    git: (cwd, ...args) => execa('git', [...identity, ...args], { ...quiet, cwd, env }),
    /** Everything that a guest must leave as it found it. */
    state: () => ({
      files: Object.fromEntries(site.tree),
      repositories: [...site.repositories.keys()].sort(),
    }),
  };
}

export async function startWebServer(t, handler) {
  const server = createServer(handler).listen(0, '127.0.0.1');
  await once(server, 'listening');
  t.after(() => server.close().closeAllConnections());
  return `http://127.0.0.1:${server.address().port}`;
}
