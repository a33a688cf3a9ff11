// A snapshot of 3,000 repositories by the shell, over sshd on loopback, in units of one plain push.

import { appendFileSync, cpSync, mkdirSync, writeFileSync } from 'node:fs';
import { startGitolite } from '../test/rig/gitolite';
import { publicKey } from '../test/rig/keys';
import { CLI, Project } from '../test/rig/project';
import { makeKey } from '../test/rig/sshd';
import { median, round, seconds } from './measure';
import { onePush, packageArchive } from './pushes';

const [NAMED, WILD, USERS] = [1500, 1500, 200];
const MOST_PUSHES = 25;

export async function snapshot(t) {
  const server = await startGitolite();
  t.after(server.stop);
  const { home, run, settings } = server;
  const root = `${home}/repositories`;
  /** Gitolite would start several programs for each. */
  function make(name, files = {}) {
    for (const folder of ['objects', 'refs'])
      mkdirSync(`${root}/${name}.git/${folder}`, { recursive: true });
    for (const path of ['HEAD', 'config', 'hooks/update'])
      cpSync(`${root}/testing.git/${path}`, `${root}/${name}.git/${path}`);
    for (const [path, text] of Object.entries(files))
      writeFileSync(`${root}/${name}.git/${path}`, text);
  }
  for (let n = 1; n <= NAMED; n++) make(`packages/p${n}`);
  for (let n = 0; n < WILD; n++)
    make(`home/dev${n % USERS}/r${n}`, {
      'gl-creator': `dev${n % USERS}`,
      'gl-perms': `READERS dev${(n * 7) % USERS}\n`,
    });
  const conf = `${packageArchive(NAMED)}\nrepo home/CREATOR/..*\n C = @all\n RW+ = CREATOR\n R = READERS\n`;
  writeFileSync(`${home}/.gitolite/conf/gitolite.conf`, conf);
  run('gitolite', 'compile');
  const login = `command="${run('gitolite', 'query-rc', '-n', 'GL_BINDIR')}/gitolite-shell`;
  const keys = Array.from({ length: USERS }, (_, n) => `${login} dev${n}" ${publicKey(`dev${n}`)}`);
  appendFileSync(`${home}/.ssh/authorized_keys`, keys.join('') + makeKey(`${home}/shell`));

  const project = new Project(t, { 'conf/gitolite.conf': conf });
  const options = `-F /dev/null -i ${home}/shell -o IdentitiesOnly=yes -o UserKnownHostsFile=${home}/known_hosts`;
  const env = {
    ACL_SERVER_SHELL: `ssh ${options} ssh://${settings.GITANO}@${settings.GITHOST} sh`,
  };
  const push = await onePush(t);
  const times = [];
  for (let again = 0; again < 3; again++)
    times.push(await seconds(process.execPath, [CLI, 'snapshot'], env, project.folder));
  const text = project.read('server-snapshot.json');
  const [{ length }, pushes] = [JSON.parse(text).repositories, round(median(times) / push, 0)];
  if (length < NAMED + WILD || pushes > MOST_PUSHES)
    throw new Error(`${length} repositories took ${pushes} pushes. The most is ${MOST_PUSHES}.`);
  return {
    'one push': { seconds: round(push, 3), pushes: 1 },
    [`${length} repositories`]: {
      seconds: round(median(times)),
      pushes,
      MB: round(text.length / 2 ** 20),
    },
  };
}
