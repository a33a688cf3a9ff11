// Each way round the rules is reported with a cure, and `diff` shows that the cure shuts it and nothing else.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { mkdirSync, writeFileSync } from 'node:fs';
import { test } from 'node:test';
import { engine as gitano } from '../../../lib/gitano';
import { engine as gitolite } from '../../../lib/gitolite';
import { ask } from '../../../lib/model/ask';
import { differences } from '../../../lib/model/differences';
import { startGitolite } from '../../rig/gitolite';
import { keydir, publicKey } from '../../rig/keys';
import { Project } from '../../rig/project';

const CONF = 'conf/gitolite.conf';
const ADMIN = 'repo gitolite-admin\nRW+ = admin\n';
const NO_GRAFTS = 'repo @all\n- refs/replace/ = @all\n';

const rcWith = (features, more = '') =>
  `%RC = (GIT_CONFIG_KEYS => '.*', ROLES => { READERS => 1, WRITERS => 1 }, ${more}
    ENABLE => ['git-config', 'perms', ${features.map((one) => `'${one}'`).join(', ')}]); 1;`;

/** A version of a site is its files, with its rc file as `rc`. */
function opener(t, engine) {
  const project = new Project(t, {});
  let count = 0;
  return async ({ rc, ...texts }) => {
    const [files, name] = [new Map(Object.entries(texts)), `${count++}.rc`];
    project.write({ [name]: rc ?? '' });
    const options = { gitoliteRc: rc && project.path(name) };
    const site = await engine.openSite(files, options);
    t.after(() => site.close());
    const chains = (await engine.lint(files, options)).filter(({ chain }) => chain);
    return { site, chains, explain: (request) => engine.explain(files, request, options) };
  };
}

const stepsOf = ({ steps }) =>
  steps
    .map(({ person, login, request }) =>
      [
        person.name,
        login.as && 'as',
        login.past?.split(',')[0],
        request.name,
        request.ref?.startsWith('refs/replace/') && 'graft',
        request.contents?.renamedTo && 'renaming',
      ]
        .filter(Boolean)
        .join(' '),
    )
    .join(', ');

const withConf = (edit) => (site, message) => ({ ...site, [CONF]: edit(site[CONF], message) });
const underAll = withConf(
  (conf, message) => `repo @all\n${/add "(.*?)"/.exec(message)[1]}\n${conf}`,
);
const disabled = (site, message) => ({
  ...site,
  rc: site.rc.replace(`'${/take '(.*?)' out of/.exec(message)[1]}'`, ''),
});

const GRAFT = { [CONF]: `${ADMIN}repo app\nRW = ivy\n` };
const GRAFT_WITH_DENY_RULES = { [CONF]: `${GRAFT[CONF]}option deny-rules = 1\n` };
const RENAME = { [CONF]: `${ADMIN}repo app\nRW+ = ivy\n- VREF/NAME/deploy/ = ivy\n` };
const WILD = 'repo users/CREATOR/..*\nC = ann\n';

const lace = (rules, groups) => ({
  'rules/core.lace': `default deny "No"
deny "Only administrators act as others" [as_user !exact ""] ![as_group exact gitano-admin]
allow "Administrators" [group exact gitano-admin]
deny "Administrators only" [repository exact gitano-admin] [operation exact read]
${rules}\n`,
  'users/hal/user.conf': 'real_name "Hal"\nemail_address "hal@example.invalid"\n',
  ...Object.fromEntries(
    Object.entries(groups).map(([name, text]) => [
      `groups/${name}.conf`,
      `description "A group"\n${text}\n`,
    ]),
  ),
});
const withRules = (from, to) => (site) => ({
  ...site,
  'rules/core.lace': site['rules/core.lace'].replace(from, to),
});

// `steps` are those of the chain. `shuts` is what each request that the cure takes away must look like.
for (const { engine = gitolite, check, line, site, steps, cure, shuts } of [
  {
    check: 'replace-refs',
    line: 4,
    site: GRAFT,
    steps: 'ivy create graft, ivy force-push',
    cure: underAll,
    shuts: /graft/,
  },
  {
    check: 'replace-refs',
    line: 4,
    site: GRAFT_WITH_DENY_RULES,
    steps: 'ivy create graft, ivy force-push',
    cure: underAll,
    shuts: /graft, \w+ force-push$/,
  },
  {
    check: 'renamed-away',
    line: 5,
    site: RENAME,
    steps: 'ivy fast-forward renaming',
    cure: underAll,
    shuts: /^ivy fast-forward renaming$/,
  },
  {
    check: 'delete-and-create',
    line: 6,
    site: { [CONF]: `${NO_GRAFTS}${ADMIN}repo app\nRWCD = ivy\n` },
    steps: 'ivy delete, ivy create',
    cure: withConf((conf) => conf.replace('RWCD', 'RWC')),
    shuts: /^ivy delete/,
  },
  {
    check: 'delete-and-create',
    line: 6,
    site: { [CONF]: `${NO_GRAFTS}${ADMIN}${WILD}RW = CREATOR\n`, rc: rcWith(['D']) },
    steps: 'ann remove-repository, ann create-repository, ann create',
    cure: disabled,
    shuts: /^\w+ remove-repository/,
  },
  {
    check: 'symbolic-ref',
    line: 1,
    site: { [CONF]: `${ADMIN}repo app\nRW+ dev/ = ivy\n`, rc: rcWith(['symbolic-ref']) },
    steps: 'ivy point-ref',
    cure: disabled,
    shuts: /^\w+ point-ref$/,
  },
  {
    check: 'by-copy',
    line: 1,
    site: {
      [CONF]: `${ADMIN}repo app\nR = ann\n${WILD}- refs/tags/ = @all\nRW+ = CREATOR\n`,
      rc: rcWith(['fork']),
    },
    steps: 'ann fork',
    cure: disabled,
    shuts: /fork/,
  },
  {
    check: 'open-sudo',
    line: 3,
    site: {
      [CONF]: `${ADMIN}RW+ dev/ = lead\n${WILD}RW+ = CREATOR\nR = READERS\n`,
      rc: rcWith(['sudo']),
    },
    steps: 'lead as give-role, lead read',
    cure: (site) => ({ ...site, rc: rcWith([]) }),
    shuts: /^\w+ as /,
  },
  {
    check: 'self-grant',
    line: 6,
    site: { [CONF]: `${ADMIN}${WILD}R = CREATOR\nRW+ = WRITERS\n`, rc: rcWith([]) },
    steps: 'ann give-role, ann force-push',
    cure: withConf((conf) => conf.replace('R = CREATOR', 'R = CREATOR\n- = CREATOR')),
    shuts: /^\w+ (create|fast-forward|force-push|delete)/,
  },
  {
    check: 'past-rules',
    line: 1,
    site: { [CONF]: `${ADMIN}repo app\nR = bob\n`, rc: rcWith(['Shell bob']) },
    steps: 'bob Shell read',
    cure: (site) => ({ ...site, rc: rcWith([]) }),
    shuts: /^bob Shell /,
  },
  {
    check: 'past-rules',
    line: 1,
    site: {
      [CONF]: `${ADMIN}repo app\nR = server-north\n`,
      rc: rcWith(['Mirroring'], "HOSTNAME => 'south',"),
    },
    steps: 'server-north Mirroring read',
    cure: withConf((conf) => conf.replace('server-north', 'north')),
  },
  {
    check: 'past-rules',
    line: 1,
    site: { [CONF]: `${ADMIN}repo app\nR = bob\n`, rc: rcWith(['our-tool']) },
    steps: 'bob our-tool read',
    cure: withConf((conf, message) => `${conf}${/add the line "(.*?)"/.exec(message)[1]}\n`),
    shuts: /^\w+ our-tool /,
  },
  {
    check: 'alias',
    line: 6,
    site: {
      [CONF]: `${ADMIN}repo ledger\nR = ann\nrepo books\nR = ann bob\n`,
      rc: rcWith(['Alias'], "REPO_ALIASES => { ledger => 'books' },"),
    },
    steps: 'bob read',
    cure: (site) => ({ ...site, rc: rcWith([]) }),
    shuts: /^bob read$/,
  },
  {
    check: 'denied-but-public',
    line: 5,
    site: { [CONF]: `${ADMIN}repo app\noption deny-rules = 1\n- = ivy\nR = @all\n` },
    steps: 'anonymous read',
    cure: withConf((conf) => conf.replace('= ivy', '= ivy daemon gitweb')),
    shuts: /^anonymous read$/,
  },
  {
    check: 'shared-key',
    line: 1,
    site: {
      [CONF]: `${ADMIN}repo app\nR = backup\nrepo web\nR = ivy\n`,
      ...keydir('admin', 'backup'),
      'keydir/ivy.pub': publicKey('backup'),
    },
    steps: 'backup read',
    cure: (site) => ({ ...site, ...keydir('ivy') }),
  },
  {
    engine: gitano,
    check: 'self-grant',
    line: 5,
    site: lace(
      'allow "Helpdesk" [group exact helpdesk] [operation exact groupadduser] ![targetgroup exact gitano-admin]',
      {
        'gitano-admin': 'subgroups["*"] "sysops"',
        sysops: '',
        helpdesk: 'members["*"] "hal"',
      },
    ),
    steps: 'hal add-user-to-group, hal read',
    cure: withRules('![targetgroup exact gitano-admin]', '$& ![targetgroup exact sysops]'),
    shuts: /^\w+ add-user-to-group/,
  },
  {
    engine: gitano,
    check: 'open-as',
    line: 2,
    site: withRules(/deny "Only.*\n/, '')(lace('', { 'gitano-admin': '' })),
    steps: 'hal as read',
    cure: (site, message) => withRules('allow', `${/deny "Only.*/.exec(message)[0]}\nallow`)(site),
    shuts: /^\w+ as /,
  },
]) {
  test(`${check}: ${steps}`, async (t) => {
    const open = opener(t, engine);
    const before = await open(site);
    assert.deepEqual(
      before.chains.map((one) => [one.check, one.line, stepsOf(one.chain)]),
      [[check, line, steps]],
    );
    const [{ chain, message }] = before.chains;
    const after = await open(cure(site, message));
    assert.deepEqual(
      after.chains.map((one) => one.message),
      [],
    );

    const [again] = await ask(
      after.site,
      [{ ...chain.question, person: { ...chain.question.person, keys: [] } }],
      { reach: 'chains' },
    );
    assert.equal(again.verdict.allowed, false);
    // The cure for a key also lets its owner in as themselves.
    if (!shuts) return;
    const { witnesses, uncompared } = await differences(before.site, after.site);
    assert.deepEqual([uncompared, witnesses.length > 0], [[], true]);
    for (const witness of witnesses) {
      assert.equal(witness.after.verdict.allowed, false, stepsOf(witness.after));
      assert.match(stepsOf(witness.before), shuts);
    }
  });
}

test('the worst come first, and neither an administrator nor one who may do it plainly counts', async (t) => {
  const conf = `${ADMIN}repo app\nRW = admin\nRW+ = bob\nrepo web\nRW = ivy\n`;
  const { chains } = await opener(t, gitolite)({ [CONF]: conf, rc: rcWith(['Shell bob']) });
  assert.deepEqual(
    chains.map(({ check, example }) => `${check} ${example.user}`),
    ['past-rules bob', 'replace-refs ivy'],
  );
});

test('explain shows a chain, a feature or an alias, and what only the server knows', async (t) => {
  const rc = rcWith(
    ['Shell bob', 'Alias'],
    "GROUPLIST_PGM => 'groups', REPO_ALIASES => { old => 'app' },",
  );
  const { explain } = await opener(t, gitolite)({ [CONF]: `${GRAFT[CONF]}R = @ldap\n`, rc });
  for (const [request, verdict, note] of [
    [
      { user: 'ivy', operation: 'updaterefnonff', ref: 'refs/heads/master' },
      /^denied/,
      /all the same.*\n {2}1. ivy: create refs\/replace\/.*\n {2}2. ivy: force-push/,
    ],
    [{ user: 'bob', operation: 'read' }, /^denied/, /bob can do it all the same, by Shell/],
    [
      { user: 'ivy', operation: 'read', repository: 'old' },
      /^allowed by .*:4/,
      /makes old an alias of app/,
    ],
    [{ user: 'zed', operation: 'read' }, /^denied/, /Only the server knows who is in @ldap[^\n]*$/],
    [
      { user: 'zed', operation: 'read', group: ['ldap'] },
      /^allowed/,
      /^The checkout has no user zed.$/,
    ],
  ]) {
    const explanation = await explain({ repository: 'app', ...request });
    assert.match(explanation.verdict, verdict);
    assert.match(explanation.notes.join('\n'), note);
  }

  const rules =
    'allow "Join" [operation exact groupadduser] [targetgroup exact finance]\nallow "Finance" [group exact finance] [operation exact read]';
  const onGitano = await opener(t, gitano)(lace(rules, { finance: '' }));
  const { verdict, notes } = await onGitano.explain({
    user: 'hal',
    operation: 'read',
    repository: 'tax',
  });
  assert.match(verdict, /^denied/);
  assert.match(notes.at(-1), /1. hal: add hal to group finance .*\n {2}2. hal: read tax/);
});

const graft = (git) => {
  const stranger = git('commit-tree', '-m', 'Unrelated', 'HEAD^{tree}');
  git('replace', '--graft', stranger, 'HEAD');
  git('push', 'origin', 'refs/replace/*');
  git('push', '--force', 'origin', `${stranger}:refs/heads/master`);
};
const rename = (git) => {
  git('mv', 'deploy/prod.yml', 'old.yml');
  git('commit', '-m', 'Move it');
  git('push', 'origin', 'master');
};

for (const [name, site, attempt] of [
  ['a deny of refs/replace/', GRAFT, graft],
  ['core.useReplaceRefs', GRAFT_WITH_DENY_RULES, graft],
  ['diff.renames', RENAME, rename],
]) {
  test(`on real Gitolite, ${name} shuts the chain and lets a plain push through`, async (t) => {
    const [{ message }] = (await opener(t, gitolite)(site)).chains;
    for (const [{ [CONF]: conf }, isOpen] of [
      [site, true],
      [underAll(site, message), false],
    ]) {
      const server = await startGitolite({
        editConf: () => `${conf}repo app\nRW+ = admin\n`,
        editRc: () => rcWith(['ssh-authkeys']),
      });
      t.after(server.stop);
      const cwd = `${server.home}/work`;
      const env = { PATH: process.env.PATH, HOME: server.home, SSH_CONNECTION: '127.0.0.1' };
      const shell = `${server.run('gitolite', 'query-rc', '-n', 'GL_BINDIR')}/gitolite-shell`;
      const git = (...args) =>
        execFileSync('git', args, { cwd, env, encoding: 'utf8', stdio: 'pipe' }).trim();
      const logIn = (user) =>
        git(
          'config',
          'remote.origin.receivepack',
          `SSH_ORIGINAL_COMMAND="git-receive-pack 'app'" ${shell} ${user} #`,
        );
      const push = (path) => {
        writeFileSync(`${cwd}/${path}`, `The text of ${path}\n`);
        git('add', '.');
        git('commit', '-m', `Add ${path}`);
        git('push', 'origin', 'master');
      };
      mkdirSync(`${cwd}/deploy`, { recursive: true });
      git('init');
      git('remote', 'add', 'origin', '.');
      logIn('admin');
      push('deploy/prod.yml');
      logIn('ivy');
      push('notes.txt');
      if (isOpen) attempt(git);
      else assert.throws(() => attempt(git), /DENIED/);
    }
  });
}
