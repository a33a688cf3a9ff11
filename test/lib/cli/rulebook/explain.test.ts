// Holds `explain` to what the sandbox does with real commands and real pushes.
import assert from 'node:assert/strict';
import { createHash } from 'node:crypto';
import { mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { PassThrough } from 'node:stream';
import { test } from 'node:test';
import { publicKey } from '../../../rig/keys';
import { execaSync } from 'execa';
import fc from 'fast-check';
import { withRulebook } from '../../../../lib/cli/rulebook';
import { gather } from '../../../../lib/system/child';
import { Repository } from '../../../../lib/gitano/sandbox/repository';
import { Project } from '../../../rig/project';
import { startServer } from '../../../rig/server';

const NONE = '0'.repeat(40);
const EMPTY_PACK = Buffer.from('PACK\0\0\0\x02\0\0\0\0');
const MOVES = ['createref', 'updaterefff', 'updaterefnonff', 'deleteref'];
const REFS = ['refs/heads/master', 'refs/heads/u/ann/x', 'refs/tags/v1'];
const PATH = 'doc/a';

/** Gives a function that tries a request on the sandbox, and says whether it was allowed. */
async function sandboxOf(t, project) {
  const { copy } = await startServer(t, project.path('site'));
  const git = (input, ...args) =>
    execaSync('git', ['-c', 'user.name=a', '-c', 'user.email=a@b', ...args], {
      cwd: project.folder,
      input,
    }).stdout;
  git('', 'init', '-q');
  const doc = git(`100644 blob ${git('', 'hash-object', '-w', '--stdin')}\ta`, 'mktree');
  const [empty, full] = [git('', 'mktree'), git(`040000 tree ${doc}\tdoc`, 'mktree')];
  const [base, other] = [git('a', 'commit-tree', empty), git('b', 'commit-tree', full)];
  const ids = {
    createref: [NONE, other],
    updaterefff: [base, git('c', 'commit-tree', full, '-p', base)],
    updaterefnonff: [base, other],
    deleteref: [other, NONE],
  };
  for (const user of ['ann', 'bob']) await copy.addKey(user, 'test', `ssh-ed25519 ${user} test`);

  async function run(user, line, input = '0000') {
    const streams = {
      stdin: new PassThrough().end(input),
      stdout: new PassThrough(),
      stderr: new PassThrough(),
    };
    const [stdout] = [gather(streams.stdout), gather(streams.stderr)];
    const status = await copy.logIn(user)(line, {
      ...streams,
      signal: new AbortController().signal,
    });
    return status === 0 && !stdout().includes('ng refs/');
  }

  function tryIt({ user, operation, repository, ref }) {
    const command =
      { read: 'git-upload-pack', createrepo: 'create', config_show: 'config' }[operation] ??
      'git-receive-pack';
    const tail = operation === 'config_show' ? ' show' : '';
    if (!ref) return run(user, `${command} '${repository}'${tail}`);
    const [from, to] = ids[operation];
    const put = (path, text) => {
      const file = join(copy.repositoryRoot, `${repository}.git`, path);
      mkdirSync(dirname(file), { recursive: true });
      if (text === NONE) rmSync(file, { force: true });
      else writeFileSync(file, `${text}\n`);
    };
    put('objects/info/alternates', project.path('.git/objects'));
    put(ref, from);
    const update = `${from} ${to} ${ref}\0report-status`;
    const pack = to === NONE ? [] : [EMPTY_PACK, createHash('sha1').update(EMPTY_PACK).digest()];
    const head = Buffer.from(`${(update.length + 4).toString(16).padStart(4, '0')}${update}0000`);
    return run(user, `${command} '${repository}'`, Buffer.concat([head, ...pack]));
  }
  return { copy, tryIt };
}

/** Each generated site is tried with a few generated requests. */
async function expectAgreement(t, { file, files, sites, operations, prepare }) {
  const project = new Project(t, { ...files, [`site/${file}`]: sites[0] });
  const { copy, tryIt } = await sandboxOf(t, project);
  await prepare?.(copy);
  const request = fc.record({
    user: fc.constantFrom('ann', 'bob'),
    operation: fc.constantFrom(...operations, ...MOVES),
    ref: fc.constantFrom(...REFS),
  });
  const seen = { allow: 0, deny: 0 };
  for (const [seed, text] of sites.entries()) {
    project.write({ [`site/${file}`]: text });
    await copy.edit({ [file]: text });
    await withRulebook(project.path('site'), async (rulebook) => {
      for (const [n, { user, operation, ref }] of fc
        .sample(request, { seed, numRuns: 5 })
        .entries()) {
        const repository = operation === 'createrepo' ? `new${seed}-${n}` : 'web';
        const asked = {
          user,
          operation,
          repository,
          ...(MOVES.includes(operation) && { ref, path: [PATH] }),
        };
        const { effect } = (await rulebook.explain(asked)).result;
        assert.equal(
          effect,
          (await tryIt(asked)) ? 'allow' : 'deny',
          `${JSON.stringify(asked)} under\n${text}`,
        );
        seen[effect]++;
      }
    });
  }
  assert.ok(Math.min(seen.allow, seen.deny) > sites.length, JSON.stringify(seen));
}

const lines = (parts, seed, numRuns) =>
  fc
    .sample(
      fc.array(fc.tuple(...parts.map((words) => fc.constantFrom(...words))), {
        minLength: 3,
        maxLength: 5,
      }),
      { seed, numRuns },
    )
    .map((rules) => rules.map((words) => words.join(' ')).join('\n'));

test('explain agrees with the Gitano sandbox', (t) => {
  const conditions = [
    'operation is write',
    'operation prefix update',
    'group is all',
    'source is ssh',
    'config/project/owner is admin',
    'ref prefix refs/heads/u/${user}/',
    'newtype is commit',
    'oldtype is empty',
    'newsigned is no',
    'oldsha pattern ^0+$',
    'treediff/targets prefix doc/',
    'treediff/added is doc/a',
    'target_tree is doc',
  ].flatMap((match) => [`[${match}]`, `![${match}]`]);
  return expectAgreement(t, {
    file: 'rules/core.lace',
    files: {
      'site/users/ann/user.conf': '',
      'site/users/bob/user.conf': '',
      'site/groups/devs.conf': 'members["*"] "ann"',
      'site/groups/all.conf': 'subgroups["*"] "devs"',
    },
    sites: lines([['allow x', 'deny x'], conditions, conditions], 1, 12).map(
      (rules) => `default allow\n${rules}`,
    ),
    operations: ['read', 'write', 'createrepo', 'config_show'],
    async prepare({ site, admin }) {
      const web = new Repository('web', site.directoryOf('web'));
      await web.create(admin);
      site.register(web);
    },
  });
});

test('explain agrees with the Gitolite sandbox', (t) =>
  expectAgreement(t, {
    file: 'conf/gitolite.conf',
    files: { 'site/keydir/ann.pub': publicKey('ann'), 'site/keydir/bob.pub': publicKey('bob') },
    sites: lines(
      [
        ['-', 'R', 'RW', 'RW', 'RW+', 'RW+', 'RWC', 'RW+D'],
        ['', '', '', 'master', 'u/USER/', 'refs/tags/', 'VREF/NAME/doc/'],
        ['= ann', '= @devs', '= @all'],
      ],
      1,
      5,
    ).map((rules, n) => `@devs = bob\nrepo web\n${rules}\noption deny-rules = ${n % 2}\n`),
    operations: ['read', 'write'],
  }));

test('explain says what it assumed, and knows the administrator of the steps', async (t) => {
  const { path } = new Project(t, {
    'rules/core.lace': `allow "Admins" [group is gitano-admin]
      deny "No pushing" [user is gitano/anonymous] [operation is write]
      deny "Hidden" [operation is read]
      allow "Tags" [newtype is tag]
      allow "Others" ![ref prefix refs/]`,
  });
  await withRulebook(path('.'), async ({ explain }) => {
    const push = { user: 'ann', operation: 'createref', repository: 'web', ref: 'refs/tags/v1' };
    const reasonOf = (request) => explain({ ...push, ...request }).result.reason;
    assert.deepEqual(explain(push).result.assumed, { newtype: 'commit' });
    assert.match(explain(push).notes.join(), /Assumed newtype="commit"/);
    assert.deepEqual(explain({ ...push, fact: [['newtype', 'tag']] }).notes, []);
    assert.equal(reasonOf({ fact: [['newtype', 'tag']] }), 'Tags');
    assert.equal(reasonOf({ fact: [['newtype', 'tag']], user: 'anonymous' }), 'No pushing');
    assert.equal(reasonOf({ operation: 'renamerepo' }), 'Hidden');
    assert.equal(reasonOf({ operation: 'createrepo', user: 'admin' }), 'Admins');
  });
});
