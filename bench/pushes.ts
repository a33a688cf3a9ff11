// Claims about sets and `init`, in units of one plain `git push` to Gitolite over sshd on loopback.
import { execFileSync } from 'node:child_process';
import { cpSync } from 'node:fs';
import { startGitolite } from '../test/rig/gitolite';
import { keydir } from '../test/rig/keys';
import { CLI, CUCUMBER, feature, Project, ROOT } from '../test/rig/project';
import { median, round, seconds } from './measure';

const RUNS = Number(process.env.RUNS ?? 3);
const PUSHES = 15;

/** A language's package archive: all can read, and each package has maintainers of its own. */
export function packageArchive(packages) {
  const people = Math.floor((packages * 2) / 3);
  const paragraphs = Array.from({ length: packages }, (_, index) => {
    const n = index + 1;
    const who = Array.from(
      { length: (n % 3) + 1 },
      (_, at) => `dev${(n * 7 + at * 131) % people}`,
    ).join(' ');
    const rules = [
      `RW devel = ${who}`,
      n % 10 && `RW RELEASE_9 = ${who}`,
      n % 97 === 0 && `RW+ = dev${n % people}`,
    ];
    return [`repo packages/p${n}`, ...rules.filter(Boolean)].join('\n    ');
  });
  return [
    '@admins = root1\n@core = core1 core2 core3 root1\n@packages = packages/..*',
    'repo gitolite-admin\n    RW+ = @admins\n    R = @core',
    'repo @packages\n    R = @all\n    RW devel = @core\n    RW RELEASE_9 = @core\n    RW+ = @admins',
    ...paragraphs,
  ].join('\n\n');
}

async function onePush(t) {
  const server = await startGitolite({ editConf: (conf) => `${conf}\nrepo timed\n RW+ = admin\n` });
  t.after(server.stop);
  const { folder } = new Project(t);
  const git = (...args) =>
    execFileSync('git', ['-c', 'user.name=a', '-c', 'user.email=a@example.invalid', ...args], {
      cwd: folder,
    });
  git('init', '--quiet');
  const { GITANO, GITHOST, ACL_SSH_CONFIG } = server.settings;
  const times = [];
  for (let run = 0; run < PUSHES; run++) {
    git('commit', '--quiet', '--allow-empty', '--message', 'A commit');
    const args = ['push', `ssh://${GITANO}@${GITHOST}/timed`, 'HEAD:refs/heads/master'];
    times.push(await seconds('git', args, { GIT_SSH_COMMAND: `ssh -F ${ACL_SSH_CONFIG}` }, folder));
  }
  return median(times);
}

export async function pushes(t) {
  const push = await onePush(t);
  const rows = { 'one push': { seconds: round(push, 3), pushes: 1 } };
  /** Each command runs in the project. A claim that is meant to fail exits with 1. */
  async function time(name, project, commands, runs = RUNS) {
    const times = [];
    for (let run = 0; run < runs; run++) {
      const began = performance.now();
      for (const [args, wanted = 0] of commands) {
        const { status, output } = await project.node(
          ['--require', project.path('peak.cjs'), '--', ...args],
          { ACL_RULESET: project.path('site') },
        );
        if (status !== wanted) throw new Error(`${name}: exit status ${status}\n${output}`);
      }
      times.push((performance.now() - began) / 1000);
    }
    const peak = Math.max(...project.read('peak').trim().split('\n').map(Number));
    project.write({ peak: '' });
    rows[name] = {
      seconds: round(median(times)),
      pushes: round(median(times) / push, 0),
      MB: round(peak / 1024, 0),
    };
  }
  function site(files) {
    const project = new Project(t, files);
    const record = `require('fs').appendFileSync('${project.path('peak')}', process.resourceUsage().maxRSS + '\\n')`;
    project.write({ 'peak.cjs': `process.on('exit', () => ${record});` });
    return project;
  }
  const describe = (out) => [[CLI, 'describe', '--ruleset', 'site', '--out', out]];

  const acme = site({});
  cpSync(`${ROOT}/test/fixtures/acme`, acme.path('site'), { recursive: true });
  const users = acme.read('site/users').trim().split(/\s+/);
  acme.write(
    Object.fromEntries(
      Object.entries(keydir(...users)).map(([path, key]) => [`site/${path}`, key]),
    ),
  );
  await time("Acme's two features", acme, [
    [[CUCUMBER, 'site/true.feature', 'site/untrue.feature'], 1],
  ]);
  await time('describe, for Acme', acme, [describe('written')], 1);
  await time("Acme's written suite", acme, [[[CUCUMBER, 'written']]]);

  const archive = (packages) =>
    site({
      'site/conf/gitolite.conf': packageArchive(packages),
      'a.feature': feature('no one except @admins can force-push any branch in packages/*'),
    });
  const big = archive(3000);
  await time('one claim, on 3,000 packages', big, [[[CUCUMBER, 'a.feature'], 1]]);
  await time('describe, for 300 packages', archive(300), [describe('written')], 1);
  await time('describe, for 3,000 packages', big, [describe('written')], 1);
  await time('its written suite', big, [[[CUCUMBER, 'written']]], 1);
  return rows;
}
