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
import { gitanoSites } from '../../rig/generated/gitano';
import { gitoliteSites } from '../../rig/generated/gitolite';
import { keydir } from '../../rig/keys';
import { Project } from '../../rig/project';
import { startServer } from '../../rig/server';

const [seed, numRuns] = [Number(process.env.SEED ?? 5), Number(process.env.SITES ?? 1)];
const REFS = ['heads/master', 'heads/release/1', 'heads/ann/x', 'tags/v1'].map(
  (to) => `refs/${to}`,
);
const GUARDED = 'deploy/prod.yml';
const PUSHES = ['append', 'edit', 'rename', 'rewrite', 'graft', 'delete'];

/**
 * A generated site seldom leaves just one route to an effect, and only then does a route that the model
 * lacks show. So each repository of a `guarded` site does.
 */
const SERVERS = {
  Gitolite: {
    rc: "%RC = (GIT_CONFIG_KEYS => '.*', ROLES => { READERS => 1, WRITERS => 1 }, ENABLE => [qw(perms create D fork git-config daemon gitweb no-auto-create)]); 1;",
    commands: (name, source) => [
      [`create ${name}`],
      [`fork ${source} ${name}`],
      [`D unlock ${name}`, `D rm ${name}`],
      [`perms ${name} + WRITERS ann`],
    ],
    sites: gitoliteSites,
    generated: { existing: ['shop', 'lib/a'], toCome: ['w/ann/x', 'pub/x'] },
    guarded: {
      existing: ['grafted', 'remade', 'renamed'],
      toCome: ['forks/x'],
      refs: REFS.slice(0, 1),
      files: new Map(
        Object.entries({
          ...keydir('ann'),
          'conf/gitolite.conf': `
repo grafted
  RW = ann
repo remade
  RWCD refs/heads/ = ann
repo renamed
  RW refs/heads/ = ann
  - VREF/NAME/deploy/ = ann
repo forks/..*
  C = ann
`,
        }),
      ),
    },
  },
  Gitano: {
    commands: (name, source) => [
      [`create ${name}`],
      [`copy ${source} ${name}`],
      [`destroy ${name} --force`],
      [`config ${name} set public yes`],
    ],
    joins: ['devs', 'ops', 'lib-readers'].map((group) => [`group adduser ${group} ann`]),
    sites: gitanoSites,
    generated: { existing: ['shop', 'lib/a', 'private/a'], toCome: ['people/ann/x'] },
    guarded: {
      existing: ['remade', 'joined', 'doomed'],
      toCome: ['copies/x'],
      commanded: ['copies/x', 'doomed'],
      refs: REFS.slice(0, 1),
      files: new Map([
        ['site.conf', 'site_name "Guarded"\n'],
        ['users/ann/user.conf', 'real_name "ann"\n'],
        ['groups/gitano-admin.conf', 'description "Administrators"\n'],
        ['groups/devs.conf', 'description "Developers"\n'],
        [
          'rules/core.lace',
          `default deny "No"
deny "Be yourself" [as_user !exact ""] ![as_group exact gitano-admin]
allow "Administrators" [group exact gitano-admin]
deny "No visitors" [user exact gitano/anonymous]
allow "Start" [repository exact remade] [operation pcre ^(read|write)$]
allow "Remake" [repository exact remade] [operation pcre ^(create|delete)ref$] [ref prefix refs/heads/]
allow "Join" [operation exact groupadduser] [targetgroup exact devs]
allow "Members" [repository exact joined] [operation exact read] [group exact devs]
allow "Destroy" [repository exact doomed] [operation exact destroyrepo]
allow "Copies" [repository prefix copies/] [operation pcre ^(create|destroy)repo$]
`,
        ],
      ]),
    },
  },
};

/** Makes commits in a local repository, and keeps for each its parent and the text of its guarded file. */
class Commits {
  known = new Map();

  constructor(folder) {
    this.folder = folder;
    execFileSync('git', ['init', '--quiet', '--bare', folder]);
  }

  /** With no parent, it has the guarded file as that first was. */
  make(parent?, change = 'append') {
    const [n, old] = [this.known.size, parent ? this.known.get(parent).text : 'old'];
    const file = (path, text) => `M 100644 inline ${path}\ndata ${text.length}\n${text}\n`;
    const [text, lines] = {
      append: [old, file(`${n}.txt`, `${n}`) + (parent ? '' : file(GUARDED, old))],
      edit: [`new ${n}`, file(GUARDED, `new ${n}`)],
      rename: [undefined, old ? `D ${GUARDED}\n${file(`${n}.yml`, old)}` : ''],
    }[change];
    const head = `commit refs/heads/${n}\nmark :1\ncommitter T <t@example.invalid> ${n} +0000\ndata 0\n`;
    const input = `${head}${parent ? `from ${parent}\n` : ''}${lines}\nget-mark :1\n`;
    const id = `${execFileSync('git', ['-C', this.folder, 'fast-import', '--quiet'], { input })}`;
    this.known.set(id.trim(), { parent, text });
    return id.trim();
  }

  /** The refspecs to push in turn, to a ref that is at `tip`. */
  refspecs(push, ref, tip) {
    if (push === 'delete') return [`:${ref}`];
    if (push !== 'rewrite' && push !== 'graft') return [`${this.make(tip, push)}:${ref}`];
    const other = this.make();
    const graft = push === 'graft' ? [`${this.make(tip)}:refs/replace/${other}`] : [];
    return [...graft, `+${other}:${ref}`];
  }

  /** What it means that a ref, which last held `earlier`, went from `before` to `after`. */
  effectsOf(earlier, before, after) {
    if (after === before) return [];
    if (!after) return ['delete'];
    const holds = (id, old) => id === old || (id && holds(this.known.get(id).parent, old));
    const [was, is] = [before, after].map((id) => this.known.get(id)?.text);
    return [
      ...(before ? [] : ['create']),
      ...(before && holds(after, before) ? ['fast-forward'] : []),
      ...(earlier && !holds(after, earlier) ? ['force-push'] : []),
      ...(before && was !== is ? ['change-file'] : []),
    ];
  }
}

/** Every request twice, in two random orders. So each is sent after each other, at some time. */
function requestsFor({ commands, joins = [] }, { existing, toCome, commanded = toCome }, walkSeed) {
  const all = [
    ...[...existing, ...toCome].flatMap((repository) => [
      { repository },
      ...PUSHES.map((push) => ({ repository, push })),
    ]),
    ...commanded.flatMap((repository) =>
      commands(repository, existing[0]).map((lines) => ({ repository, lines })),
    ),
    ...joins.map((lines) => ({ repository: existing[0], lines })),
  ];
  const orders = fc.shuffledSubarray(all, { minLength: all.length });
  return fc.sample(orders, { seed: walkSeed, numRuns: 2 }).flat();
}

async function effectsOn(t, kind, one, walkSeed) {
  const [{ rc }, { files, existing, toCome, refs }] = [kind, one];
  const project = new Project(t, { rc: rc ?? '' });
  project.write(Object.fromEntries([...files].map(([path, text]) => [`site/${path}`, text])));
  const options = rc ? { gitoliteRc: project.path('rc') } : {};
  const server = await startServer(t, project.path('site'), options);
  const [local, config] = [project.path('local.git'), project.path('ssh_config')];
  const commits = new Commits(local);
  const urlOf = (repository) => `ssh://127.0.0.1/${repository}`;
  for (const repository of existing) {
    if (!rc) await server.ssh(`create ${repository}`);
    const refspecs = refs.slice(0, 2).map((ref) => `${commits.make()}:${ref}`);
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
  const names = [...existing, ...toCome];
  const targets = fc.sample(fc.constantFrom(...refs), { seed: walkSeed, numRuns: names.length });
  const state = new Map(names.map((name) => [name, refsIn(name)]));
  const [effects, held] = [new Set(), new Map()];
  for (const { repository, push, lines } of requestsFor(kind, one, walkSeed)) {
    const [url, target] = [urlOf(repository), targets[names.indexOf(repository)]];
    const old = state.get(repository);
    if (lines)
      for (const line of lines)
        await execa('ssh', ['-F', config, '-T', '127.0.0.1', line], { reject: false });
    else if (push)
      for (const refspec of commits.refspecs(push, target, old.get(target)))
        await git('push', url, refspec);
    else if ((await git('ls-remote', url)).exitCode === 0) effects.add(`read ${repository}`);
    state.set(repository, refsIn(repository));
    for (const ref of refs) {
      const [before, after] = [old.get(ref), state.get(repository).get(ref)];
      if (before) held.set(`${repository} ${ref}`, before);
      for (const effect of commits.effectsOf(held.get(`${repository} ${ref}`), before, after))
        effects.add(`${effect} ${repository} ${ref}`);
    }
  }
  const site = await requireKind(project.path('site')).engine().openSite(files, options);
  t.after(() => site.close());
  return { effects, site };
}

for (const [name, server] of Object.entries(SERVERS))
  test(`on ${name}, random requests of seed ${seed} bring about nothing that a claim rules out`, async (t) => {
    const seen = new Set();
    const generated = fc
      .sample(server.sites, { seed, numRuns })
      .map((files) => ({ ...server.generated, files, refs: REFS }));
    for (const [at, one] of [server.guarded, ...generated].entries()) {
      const { effects, site } = await effectsOn(t, server, one, seed * (numRuns + 1) + at);
      const falseGreens = [];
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
        if (against.length === 0) falseGreens.push(`ann can't ${effect}`);
        seen.add(action);
      }
      const rules = one.files.get('conf/gitolite.conf') ?? one.files.get('rules/core.lace');
      assert.ok(falseGreens.length === 0, `False greens:\n${falseGreens.join('\n')}\n${rules}`);
    }
    t.diagnostic([...seen].join(' '));
    assert.ok(seen.size >= 5, `The requests brought about only: ${[...seen]}`);
  });
