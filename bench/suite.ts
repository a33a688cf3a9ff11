import { readFileSync, writeFileSync } from 'node:fs';
import { SEVEN, temporaryFolder } from '../test/rig/project';
import { relayAll } from '../test/rig/relay';
import { startServer } from '../test/rig/server';
import { newUser } from '../lib/gitano/sandbox/commands/users';
import { Repository } from '../lib/gitano/sandbox/repository';
import { generateKey } from '../support/ssh/keys';
import { median, round, seconds } from './measure';

/** The seven scenarios, ours and real yarn's, in turn on one sandbox. */
export async function yarn(t) {
  const server = await startServer(t);
  const rows = {};
  for (const [name, roundTripMs, runs] of [
    ['loopback', 0, 5],
    ['50 ms round trip', 50, 3],
  ]) {
    const relays = await relayAll(server.settings, server.sshPort, { roundTripMs });
    t.after(relays.stop);
    const { ACL_GIT_URL, ACL_CGIT_URL } = relays.settings;
    const env = {
      SERVER: server.site.root,
      PORT: relays.ssh.port,
      GIT_URL: ACL_GIT_URL,
      CGIT_URL: ACL_CGIT_URL,
    };
    const yarnArgs = [
      ...Object.entries(env).map(([key, value]) => `--env=${key}=${value}`),
      '--shell-library=bench/steps.sh',
      '--require-assumptions',
    ];
    const contenders = {
      // Debian's, and not the package manager of the same name.
      yarn: () =>
        seconds('/usr/bin/yarn', [...yarnArgs, 'test/fixtures/seven.yarn', 'bench/steps.yarn']),
      'cucumber-js': () => seconds('node_modules/.bin/cucumber-js', [SEVEN], relays.settings),
      'npx cucumber-js': () => seconds('npx', ['cucumber-js', SEVEN], relays.settings),
    };
    await contenders['cucumber-js']();
    const times = {};
    const connections = {};
    for (let run = 0; run < runs; run++) {
      for (const [contender, time] of Object.entries(contenders)) {
        const before = relays.ssh.connections;
        (times[contender] ??= []).push(await time());
        connections[contender] = relays.ssh.connections - before;
      }
    }
    for (const contender of Object.keys(contenders)) {
      rows[`${name}: ${contender}`] = {
        seconds: round(median(times[contender]), 2),
        'times as fast': round(median(times.yarn) / median(times[contender]), 2),
        'ssh connections': connections[contender],
      };
    }
  }
  return rows;
}

/** Ten times the scenarios, and a server with 1,000 repositories and 1,000 users. */
export async function scale(t) {
  const folder = temporaryFolder(t);
  const seven = readFileSync(SEVEN, 'utf8');
  writeFileSync(
    `${folder}/seventy.feature`,
    seven + seven.slice(seven.indexOf('  Scenario:')).repeat(9),
  );
  const record = `require('fs').appendFileSync('${folder}/rss', process.resourceUsage().maxRSS + '\\n')`;
  writeFileSync(`${folder}/rss.cjs`, `process.on('exit', () => ${record});`);
  const { site, settings } = await startServer(t);
  const rows = {};
  async function measure(label) {
    for (const [count, path] of [
      [7, SEVEN],
      [70, `${folder}/seventy.feature`],
    ]) {
      writeFileSync(`${folder}/rss`, '');
      const time = await seconds('node_modules/.bin/cucumber-js', [path], {
        ...settings,
        NODE_OPTIONS: `--require ${folder}/rss.cjs`,
      });
      const largest = Math.max(...readFileSync(`${folder}/rss`, 'utf8').split('\n').map(Number));
      rows[`${count} scenarios, ${label}`] = {
        seconds: round(time),
        'suite MB': largest >> 10,
        'sandbox MB': process.resourceUsage().maxRSS >> 10,
      };
    }
  }

  await measure('empty server');
  const accounts = {};
  for (let number = 0; number < 1000; number++) {
    Object.assign(accounts, newUser(`user${number}`, 'user@example.invalid', 'User'));
    accounts[`users/user${number}/main.key`] = generateKey('ed25519').public;
    const repository = new Repository(`project${number}`, site.directoryOf(`project${number}`));
    repository.create('admin');
    site.register(repository);
  }
  await site.change('Add 1,000 users', accounts);
  await measure('1,000 of each');
  return rows;
}
