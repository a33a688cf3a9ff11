// `access --json` on large sites, against Gitolite's own batch mode. SCALES=1,10 picks the sizes.
import { execFileSync } from 'node:child_process';
import { cpSync, createReadStream, readFileSync } from 'node:fs';
import { createInterface } from 'node:readline';
import { CLI, Project, ROOT } from '../test/rig/project';
import { round, seconds } from './measure';

const SCALES = (process.env.SCALES ?? '1,10').split(',').map(Number);
const range = (length) => Array.from({ length }, (_, n) => n);
/** Gitolite's permission and ref for each of our actions. */
const BATCHES = { read: 'R any', 'fast-forward': 'W master', 'force-push': '+ master' };

/** Each user is in one or two groups. Each repository has its own lead, writers and readers. */
function siteOf(scale) {
  const [users, groups, repositories] = [300, 30, 1000].map((n) => Math.round(n * scale));
  const groupsOf = (user) => [user % groups, ...(user % 3 ? [] : [(user * 7 + 1) % groups])];
  return {
    users: range(users).map((n) => `user${n}`),
    groups: range(groups).map((group) => ({
      name: `group${group}`,
      members: range(users).flatMap((n) => (groupsOf(n).includes(group) ? `user${n}` : [])),
    })),
    repositories: range(repositories).map((n) => ({
      name: `project${n}`,
      lead: `user${(n * 13) % users}`,
      writers: `group${n % groups}`,
      readers: `group${(n + 1 + Math.floor(n / groups)) % groups}`,
    })),
  };
}

/** Wall-clock time and peak memory of a process whose output goes to a file. */
async function measure(project, args) {
  project.write({
    'peak.cjs': `process.on('exit', () => require('fs').writeFileSync('${project.path('peak')}', String(process.resourceUsage().maxRSS)));`,
  });
  const line = [process.execPath, '-r', project.path('peak.cjs'), ...args];
  const time = await seconds('sh', ['-c', `"$@" > '${project.path('out.json')}'`, 'sh', ...line]);
  return { seconds: round(time), 'peak MB': Math.round(project.read('peak') / 1024) };
}

async function* entriesIn(project) {
  for await (const line of createInterface(createReadStream(project.path('out.json'))))
    if (line.startsWith('    {') && !line.includes('"indirect":'))
      yield JSON.parse(line.replace(/,$/, ''));
}

async function gitolite(t, { users, groups, repositories }, isCompared, hasOwnRefex = false) {
  const conf = [
    ...groups.map(({ name, members }) => `@${name} = ${members.join(' ')}`),
    ...repositories.map(
      ({ name, lead, writers, readers }) =>
        `repo ${name}\n RW+ = ${lead}\n${hasOwnRefex ? ` RW+ ${name}/ = @${writers}\n` : ''} - master = @${readers}\n RW = @${writers}\n R = @${readers}`,
    ),
  ];
  const project = new Project(t, { 'site/conf/gitolite.conf': `${conf.join('\n')}\n` });
  const ours = await measure(project, [CLI, 'access', '--json', '--ruleset', project.path('site')]);
  if (!isCompared) return ours;

  const HOME = project.path('home');
  const pairs = repositories.flatMap(({ name }) => users.map((user) => `${name} ${user}\n`));
  project.write({
    'home/.gitolite/logs/.keep': '',
    'home/repositories/.keep': '',
    pairs: pairs.join(''),
  });
  cpSync(project.path('site/conf'), `${HOME}/.gitolite/conf`, { recursive: true });
  execFileSync('gitolite', ['setup', '--hooks-only'], {
    env: { ...process.env, HOME },
    stdio: 'ignore',
  });
  await seconds('gitolite', ['compile'], { HOME });
  const allowed = new Set();
  let theirs = 0;
  for (const [action, question] of Object.entries(BATCHES)) {
    const [from, to] = [project.path('pairs'), project.path('answers')];
    theirs += await seconds('sh', ['-c', `gitolite access % % ${question} < '${from}' > '${to}'`], {
      HOME,
    });
    for (const [, pair] of readFileSync(to, 'utf8').matchAll(/^(\S+\t\S+)\t(?!.*DENIED)/gm))
      allowed.add(`${pair} ${action}`);
  }
  const count = allowed.size;
  for await (const { repository, user, action, ref = 'refs/heads/master' } of entriesIn(project)) {
    const isAsked = action in BATCHES && ref === 'refs/heads/master';
    if (isAsked && !allowed.delete(`${repository}\t${user} ${action}`))
      throw new Error(`Gitolite does not let ${user} ${action} ${repository}.`);
  }
  if (allowed.size > 0) throw new Error(`Gitolite also allows ${[...allowed][0]}.`);
  return {
    ...ours,
    'three batch runs, s': round(theirs),
    'times as fast': round(theirs / ours.seconds),
    'same grants': count,
  };
}

/** The team policy. The repositories are given as a server would give them, but with no fetching. */
function gitano(t, { users, groups, repositories }) {
  const project = new Project(t);
  project.ruleset('team');
  const real = repositories.map(({ name, lead, writers, readers }) => ({
    name,
    settings: { 'project.owner': [lead], writers: [writers], readers: [readers] },
  }));
  project.write({
    ...Object.fromEntries(users.map((user) => [`ruleset/users/${user}/user.conf`, ''])),
    ...Object.fromEntries(
      groups.map(({ name, members }) => [
        `ruleset/groups/${name}.conf`,
        members.map((user) => `members["*"] "${user}"\n`).join(''),
      ]),
    ),
    'real.json': JSON.stringify(real),
    'run.cjs': `require('${ROOT}/support/typescript.cjs');
      const checkout = require('${ROOT}/support/servers').openCheckout(__dirname + '/ruleset');
      const { accessJson } = require('${ROOT}/lib/cli/views/entries');
      require('${ROOT}/test/rig/checkouts').listing(checkout, {}, require('./real.json')).then((access) =>
        require('${ROOT}/lib/cli/views/formats').pour(accessJson(access)));`,
  });
  return measure(project, [project.path('run.cjs')]);
}

export async function access(t) {
  const rows = {};
  for (const scale of SCALES) {
    const site = siteOf(scale);
    const size = `${site.users.length} users, ${site.repositories.length} repositories`;
    rows[`Gitolite, ${size}`] = await gitolite(t, site, scale <= 1);
    if (scale <= 1) rows[`Gitolite, ${size}, a refex each`] = await gitolite(t, site, true, true);
    rows[`Gitano, ${size}`] = await gitano(t, site);
  }
  return rows;
}
