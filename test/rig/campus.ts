// A university's Gitolite behind a real sshd, with the coursework and roles that only its server knows.

import { cpSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { startGitolite } from './gitolite';
import { keydir } from './keys';
import { Project, ROOT } from './project';

const CAMPUS = join(ROOT, 'test/fixtures/campus');
const linesOf = (name) =>
  readFileSync(join(CAMPUS, name), 'utf8').replace(/#.*/g, '').match(/\S.*/g);

/** ACL_SERVER_SHELL for a rig's server. */
export const shellOf = ({ home }) => `env -i HOME='${home}' PATH=/usr/bin:/bin sh`;

/** `project` has a clone of its admin repository in `site`. */
export async function startCampus(t, { hasSudo = false } = {}) {
  const server = await startGitolite({
    editRc: (rc) =>
      rc
        .replace(/GROUPLIST_PGM => '[^']*'/, `GROUPLIST_PGM => 'sh ${CAMPUS}/ldap-groups'`)
        .replace("'help',", `$& 'fork', 'git-config', ${hasSudo ? "'sudo'," : ''}`)
        .replace(/(GIT_CONFIG_KEYS *=> *)''/, "$1'.*'"),
  });
  t.after(server.stop);
  const { home, run, adminGit } = server;
  cpSync(join(CAMPUS, 'conf'), `${home}/.gitolite/conf`, { recursive: true });
  const keys = keydir(...linesOf('users').filter((name) => name !== 'admin'));
  for (const [path, key] of Object.entries(keys)) writeFileSync(`${home}/.gitolite/${path}`, key);
  adminGit('add', 'keydir', ':(glob)conf/**/*.conf');
  adminGit('commit', '--message', 'The campus');
  rmSync(`${home}/repositories/testing.git`, { recursive: true });
  run('gitolite', 'setup');

  /** A command of Gitolite's, as a user sends it. */
  const as = (user, ...words) => run('env', `GL_USER=${user}`, 'gitolite', ...words);
  for (const [name, role, holder] of linesOf('wild-repositories').map((line) =>
    line.trim().split(/\s+/),
  )) {
    const creator = name.split('/')[2];
    as(creator, 'create', name);
    if (role) as(creator, 'perms', name, '+', role, holder);
  }
  const project = new Project(t);
  run('git', 'clone', `${home}/repositories/gitolite-admin.git`, project.path('site'));
  const overSsh = { ...server.settings, ACL_READ_ONLY: undefined };
  return { server, project, as, overSsh, shell: { ACL_SERVER_SHELL: shellOf(server) } };
}
