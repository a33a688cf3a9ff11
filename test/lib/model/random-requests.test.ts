// A user sends random real requests to a sandbox. No claim may rule out an effect that then shows on
// the server's disk. SEED=7 SITES=20 tries others.

import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { test } from 'node:test';
import { execa } from 'execa';
import fc from 'fast-check';
import { judge } from '../../../lib/model/judge';
import { parseNames, parsePeople, parseRefs, parseRepositories } from '../../../lib/model/sets';
import { requireKind } from '../../../support/servers';
import { one } from '../../rig/generated/claims';
import { gitanoSites } from '../../rig/generated/gitano';
import { gitoliteSites } from '../../rig/generated/gitolite';
import { Project } from '../../rig/project';
import { startServer } from '../../rig/server';

const [seed, numRuns] = [Number(process.env.SEED ?? 5), Number(process.env.SITES ?? 3)];
const REQUESTS = 40;
const REFS = ['heads/master', 'heads/release/1', 'heads/ann/x', 'tags/v1'].map(
  (to) => `refs/${to}`,
);
const GUARDED = 'deploy/prod.yml';
const words = (...parts) => fc.tuple(...parts).map((all) => all.join(' '));

const SERVERS = {
  Gitolite: {
    sites: gitoliteSites,
    repositories: ['shop', 'lib/a', 'w/ann/x', 'pub/x'],
    rc: "%RC = (GIT_CONFIG_KEYS => '.*', ROLES => { READERS => 1, WRITERS => 1 }, ENABLE => [qw(perms create D fork git-config daemon gitweb no-auto-create)]); 1;",
    commands: (repository) => [
      words(one('create', 'create', 'D unlock', 'D rm', 'fork shop'), repository),
      words(one('perms'), repository, one('+', '+', '-'), one('READERS', 'WRITERS'), one('ann')),
    ],
  },
  Gitano: {
    sites: gitanoSites,
    repositories: ['shop', 'lib/a', 'private/a', 'people/ann/x'],
    commands: (repository) => [
      words(one('create', 'copy shop', 'rename shop'), repository),
      words(one('config'), repository, one('set public yes', 'set project.readers.* ann')),
      words(one('group adduser'), one('devs', 'ops', 'lib-readers'), one('ann')),
    ],
  },
};

/** `first` has no parent, and `next` follows it. `renamed` and `edited` follow it too, and touch its guarded file. */
function makeCommits(folder) {
  const file = (path, text) => `M 100644 inline ${path}\ndata ${text.length}\n${text}\n`;
  const commit = (name, ...changes) =>
    `commit refs/heads/${name}\ncommitter T <t@example.invalid> 1 +0000\ndata ${name.length}\n${name}\n${changes.join('')}\n`;
  const afterFirst = 'from refs/heads/first\n';
  execFileSync('git', ['init', '--quiet', '--bare', folder]);
  execFileSync('git', ['-C', folder, 'fast-import', '--quiet'], {
    input: [
      commit('first', file(GUARDED, 'old')),
      commit('next', afterFirst, file('a.txt', 'a')),
      commit('edited', afterFirst, file(GUARDED, 'new')),
      commit('renamed', afterFirst, `R ${GUARDED} old.yml\n`),
      commit('other', file(GUARDED, 'old')),
      commit('graft', afterFirst),
    ].join(''),
  });
  const idOf = (name) => execFileSync('git', ['-C', folder, 'rev-parse', name]).toString().trim();
  return Object.fromEntries(
    ['first', 'next', 'edited', 'renamed', 'other', 'graft'].map((name) => [name, idOf(name)]),
  );
}

/** What it means that a ref, which has held `earlier` commits, went from `before` to `after`. */
function effectsOf(ids, earlier, before, after) {
  if (after === before) return [];
  if (!after) return ['delete'];
  const follows = (old) => old === after || (old === ids.first && after !== ids.other);
  const text = (id) => ({ [ids.edited]: 'new', [ids.renamed]: 'none' })[id] ?? 'old';
  return [
    ...(before ? [] : ['create']),
    ...(before && follows(before) ? ['fast-forward'] : []),
    ...(earlier && !follows(earlier) ? ['force-push'] : []),
    ...(before && text(before) !== text(after) ? ['change-file'] : []),
  ];
}

async function effectsOn(t, { repositories, commands, rc }, files, walkSeed) {
  const project = new Project(t, { rc: rc ?? '' });
  project.write(Object.fromEntries([...files].map(([path, text]) => [`site/${path}`, text])));
  const options = rc ? { gitoliteRc: project.path('rc') } : {};
  const server = await startServer(t, project.path('site'), options);
  const [local, config] = [project.path('local.git'), project.path('ssh_config')];
  const ids = makeCommits(local);
  const urlOf = (repository) => `ssh://127.0.0.1/${repository}`;
  for (const repository of repositories.slice(0, rc ? 2 : 3)) {
    if (!rc) await server.ssh(`create ${repository}`);
    const refspecs = REFS.slice(0, 2).map((ref) => `first:${ref}`);
    assert.equal((await server.git(local, 'push', urlOf(repository), ...refspecs)).exitCode, 0);
  }
  execFileSync('ssh-keygen', ['-q', '-t', 'ed25519', '-N', '', '-f', project.path('ann')]);
  await server.copy.addKey('ann', 'test', project.read('ann.pub'));
  const admins = readFileSync(server.settings.ACL_SSH_CONFIG, 'utf8');
  project.write({ ssh_config: admins.replace(/(?<=IdentityFile ).*/, project.path('ann')) });
  const env = { GIT_SSH_COMMAND: `ssh -F ${config}` };
  const git = (...args) => execa('git', args, { cwd: local, env, reject: false });

  const refsIn = (repository) => {
    const folder = `${server.copy.repositoryRoot}/${repository}.git`;
    const lines = existsSync(folder)
      ? execFileSync('git', ['-C', folder, 'for-each-ref', '--format=%(refname) %(objectname)'])
      : '';
    return new Map(`${lines}`.split('\n').map((line) => line.split(' ')));
  };
  const [effects, held] = [new Set(), new Map()];
  const repository = one(...repositories);
  const refspec = fc.oneof(
    {
      weight: 6,
      arbitrary: fc
        .tuple(one('', 'first', 'next', 'edited', 'renamed', 'other', 'other'), one(...REFS))
        .map(([commit, ref]) => `+${commit}:${ref}`),
    },
    one(`graft:refs/replace/${ids.other}`),
  );
  const requests = fc.oneof(
    { weight: 5, arbitrary: fc.record({ repository, refspec }) },
    { weight: 1, arbitrary: fc.record({ repository }) },
    ...commands(repository).map((command) => fc.record({ command })),
  );

  let state = repositories.map(refsIn);
  for (const request of fc.sample(requests, { seed: walkSeed, numRuns: REQUESTS })) {
    const url = urlOf(request.repository);
    if (request.command)
      await execa('ssh', ['-F', config, '-T', '127.0.0.1', request.command], { reject: false });
    else if (request.refspec) await git('push', url, request.refspec);
    else if ((await git('ls-remote', url)).exitCode === 0)
      effects.add(`read ${request.repository}`);
    const now = repositories.map(refsIn);
    for (const [at, name] of repositories.entries())
      for (const ref of REFS) {
        const [before, after] = [state[at].get(ref), now[at].get(ref)];
        if (before) held.set(`${name} ${ref}`, before);
        for (const effect of effectsOf(ids, held.get(`${name} ${ref}`), before, after))
          effects.add(`${effect} ${name} ${ref}`);
      }
    state = now;
  }
  const site = await requireKind(project.path('site')).engine().openSite(files, options);
  t.after(() => site.close());
  return { effects, site };
}

for (const [name, server] of Object.entries(SERVERS))
  test(`on ${name}, random requests of seed ${seed} bring about nothing that a claim rules out`, async (t) => {
    const seen = new Set();
    for (const [at, files] of fc.sample(server.sites, { seed, numRuns }).entries()) {
      const { effects, site } = await effectsOn(t, server, files, seed * numRuns + at);
      for (const effect of effects) {
        const [action, repository, ref] = effect.split(' ');
        const { against } = await judge(site, {
          people: parsePeople('ann'),
          can: false,
          action,
          arguments: {
            ...(ref && { ref: { sort: 'ref', set: parseRefs(`ref ${ref}`) } }),
            ...(action === 'change-file' && { path: { sort: 'path', set: parseNames(GUARDED) } }),
          },
          repositories: parseRepositories(`repositories matching "^${repository}$"`),
          scope: 'open',
        });
        const rules = files.get('conf/gitolite.conf') ?? files.get('rules/core.lace');
        assert.ok(against.length > 0, `A false green: ann can't ${effect}\n${rules}`);
        seen.add(action);
      }
    }
    t.diagnostic([...seen].join(' '));
    assert.ok(seen.size >= 3, `The requests brought about only: ${[...seen]}`);
  });
