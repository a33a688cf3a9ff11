// Claims about sets and `init`, in units of one plain `git push` to Gitolite over sshd on loopback.
import { execFileSync } from 'node:child_process';
import { gitIn } from '../test/rig/commits';
import { startGitolite } from '../test/rig/gitolite';
import { copyAcme, init } from '../test/rig/init';
import { keydir } from '../test/rig/keys';
import { CLI, CUCUMBER, feature, Project } from '../test/rig/project';
import { AXES, under } from './grown-sites';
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

export async function onePush(t) {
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

/** Commits Acme with its written features, and then one more line. Gives the command that checks that. */
function editedAcme(project) {
  const { commit } = gitIn(project, 'ruleset');
  commit({ 'true.feature': undefined, 'untrue.feature': undefined });
  const conf = project.read('ruleset/conf/gitolite.conf');
  commit({ 'conf/gitolite.conf': `${conf}\nrepo docs/api\n    RW = pnair\n` });
  return ['--', CLI, 'check'];
}

export async function pushes(t) {
  const push = await onePush(t);
  const rows = { 'one push': { seconds: round(push, 3), pushes: 1 } };
  /** `work` is given the environment for its Node processes, which has each record its memory. */
  async function time(name, project, work, runs = RUNS) {
    const record = `require('fs').appendFileSync('${project.path('peak')}', process.resourceUsage().maxRSS + '\\n')`;
    project.write({ 'peak.cjs': `process.on('exit', () => ${record});`, peak: '' });
    const times = [];
    for (let run = 0; run < runs; run++) {
      const began = performance.now();
      await work({ NODE_OPTIONS: `--require ${project.path('peak.cjs')}` });
      times.push((performance.now() - began) / 1000);
    }
    const peak = Math.max(...project.read('peak').trim().split('\n').map(Number));
    rows[name] = {
      seconds: round(median(times)),
      pushes: round(median(times) / push, 0),
      MB: round(peak / 1024, 0),
    };
  }
  /** A command in the checkout. A claim that is meant to fail exits with 1. */
  const command =
    (project, args, wanted = 0) =>
    async (env) => {
      const { status, output } = await project.node(args, env, { cwd: project.path('ruleset') });
      if (status !== wanted) throw new Error(`${args}: exit status ${status}\n${output}`);
    };
  async function start(name, project) {
    await time(`init, for ${name}`, project, (env) => init(project, env), 1);
    await time(`the suite that it writes for ${name}`, project, command(project, [CUCUMBER]));
  }
  function archive(packages) {
    const conf = packageArchive(packages);
    return new Project(t, {
      ...under('ruleset', keydir(...new Set(conf.match(/\b(dev|core|root)\d+/g)))),
      'ruleset/conf/gitolite.conf': conf,
      'a.feature': feature('no one except @admins can force-push any branch in packages/*'),
    });
  }

  const acme = new Project(t);
  copyAcme(acme);
  await start('Acme', acme);
  const two = command(acme, [CUCUMBER, 'true.feature', 'untrue.feature'], 1);
  await time("Acme's two features", acme, two);
  await time('check, of a one-line edit to Acme', acme, command(acme, editedAcme(acme)));

  const refexes = new Project(t, under('ruleset', AXES.refexes[1](100)));
  await init(refexes);
  await time('mutate, on 100 refexes', refexes, command(refexes, ['--', CLI, 'mutate']), 1);

  const [small, big] = [archive(300), archive(3000)];
  await start('3,000 packages', big);
  await time('one claim, on 3,000 packages', big, command(big, [CUCUMBER, '../a.feature'], 1));
  for (const [name, project] of Object.entries({ '300': small, '3,000': big })) {
    const describe = command(project, ['--', CLI, 'describe', '--out', '../written']);
    await time(`describe, for ${name} packages`, project, describe, 1);
  }
  return rows;
}
