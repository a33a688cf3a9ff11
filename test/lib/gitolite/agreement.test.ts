// Generated confs, put to the model, to `explain`, to real pushes, and to a Gitolite that was set up in
// the ordinary way. SEED=7 CONFS=20 tries others.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { cpSync } from 'node:fs';
import { test } from 'node:test';
import fc from 'fast-check';
import { engine } from '../../../lib/gitolite';
import { GitoliteSite } from '../../../lib/gitolite/site';
import { readWithoutGitolite } from '../../../lib/gitolite/site/parsed';
import { ask } from '../../../lib/model/ask';
import { newcomers } from '../../../lib/model/people';
import { publicKey } from '../../rig/keys';
import { Project, ROOT } from '../../rig/project';

const [seed, numRuns] = [Number(process.env.SEED ?? 13), Number(process.env.CONFS ?? 3)];
const USERS = ['ann', 'bob', 'cy', 'pat@example.com'];
const NAMED = ['web', 'lib/a', 'lib/b', 'lib.c', 'lib-c'];
const WILD = {
  name: 'w/ann/x',
  creator: 'ann',
  roles: [
    ['READERS', 'cy'],
    ['WRITERS', '@devs'],
  ],
};
const PERMS = { create: 'C', 'fast-forward': 'W', 'force-push': '+', delete: 'D', merge: 'WM' };
const OPERATIONS = {
  read: 'read',
  create: 'createref',
  'fast-forward': 'updaterefff',
  'force-push': 'updaterefnonff',
  delete: 'deleteref',
  merge: 'merge',
};
const BRANCHES =
  'master masters dev dev/x rel/1 rel/2 own/ann/x own/bob/x own/cy/x f/a/docs x'.split(' ');
const ACTIONS = [
  { name: 'read', perm: 'R', ref: 'any' },
  ...Object.entries(PERMS).flatMap(([name, perm]) =>
    BRANCHES.map((branch) => ({ name, perm, ref: `refs/heads/${branch}` })),
  ),
  ...['v1', 'va'].map((tag) => ({ name: 'create', perm: 'C', ref: `refs/tags/${tag}` })),
];

const one = fc.constantFrom;
const some = (...names) =>
  fc.subarray(names, { minLength: 1, maxLength: 2 }).map((all) => all.join(' '));
const line = (...parts) => fc.tuple(...parts).map((words) => words.join(' '));
const lines = (item, minLength, maxLength) =>
  fc.array(item, { minLength, maxLength }).map((all) => all.join('\n'));
const who = some(...USERS, '@devs', '@staff', '@all', '@everyone', 'CREATOR', 'READERS', 'WRITERS');
const rule = fc.oneof(
  line(one('R ='), who),
  {
    weight: 6,
    arbitrary: line(
      one('-', '-', 'RW', 'RW', 'RW+', 'RW+', 'RWC', 'RW+D', 'RW+CD', 'RWM', 'RW+CDM'),
      one(
        '',
        '',
        'master',
        'dev/',
        'dev$',
        'own/USER/',
        'own/bob/',
        'refs/tags/v[0-9]',
        '@rel',
        '@main',
        'rel/1$',
        'f/.*/docs',
        'dev|ers',
      ),
      one('='),
      who,
    ),
  },
  one('option deny-rules = 1'),
);
const block = line(
  one('repo'),
  some(...NAMED, '@libs', '@code', 'lib/.*', 'w/CREATOR/..*', 'w/CREATOR/..*', '@all'),
  one('\n'),
  lines(rule, 1, 4),
);
const confs = fc.record({
  'conf/gitolite.conf': line(
    one(
      '@libs = lib/a lib/b\n@code = @libs web w/..*\n@rel = rel/\n@main = @rel master$\n@everyone = @all bob\n@devs =',
    ),
    one(...USERS),
    one('\n@staff = @devs'),
    one(...USERS),
    one('\n@devs ='),
    one(...USERS),
    one(
      `\nrepo gitolite-admin ${NAMED.join(' ')}\nRW = boss\nrepo other\nR = ${USERS.join(' ')}\n`,
    ),
    lines(block, 6, 10),
    one('\ninclude "more/*.conf"\n@sub = lib/.*\nsubconf "sub.conf"\n'),
  ),
  'conf/more/a.conf': lines(block, 1, 2),
  'conf/sub.conf': lines(block, 1, 3),
});

/** Every question, with the answer of `gitolite access`. A push must first be allowed to start. */
function reference(project) {
  const env = { PATH: process.env.PATH, HOME: project.path('tmp') };
  const gitolite = (args, input?) =>
    execFileSync('gitolite', args, { env, input, stdio: 'pipe' }).toString();
  project.write({ 'tmp/.gitolite/logs/.keep': '', 'tmp/repositories/.keep': '' });
  cpSync(project.path('conf'), project.path('tmp/.gitolite/conf'), { recursive: true });
  project.write({ 'tmp/.gitolite.rc': gitolite(['print-default-rc']) });
  gitolite(['compile']);
  const wild = `tmp/repositories/${WILD.name}.git`;
  cpSync(project.path('tmp/repositories/other.git/hooks'), project.path(`${wild}/hooks`), {
    recursive: true,
    verbatimSymlinks: true,
  });
  project.write({
    [`${wild}/gl-creator`]: WILD.creator,
    [`${wild}/gl-perms`]: WILD.roles.map((pair) => `${pair.join(' ')}\n`).join(''),
  });
  const pairs = [...NAMED, WILD.name].flatMap((repository) =>
    USERS.map((user) => ({ repository, user })),
  );
  // `gitolite access` takes a permission and a ref for a whole batch, and so would need a process for each.
  const script = `use Gitolite::Rc; use Gitolite::Conf::Load;
    while (<STDIN>) { my ($repo, $user, $aa, $ref) = split;
      $aa = 'W' if $aa eq 'C' and not option($repo, 'CREATE_IS_C') or $aa eq 'WM' and not option($repo, 'MERGE_CHECK');
      $aa = '+' if $aa eq 'D' and not option($repo, 'DELETE_IS_D');
      print access($repo, $user, $aa, $ref), $ref eq 'any' ? '' : access($repo, $user, 'W', 'any'), "\\n" }`;
  const questions = pairs.flatMap((pair) => ACTIONS.map((action) => ({ ...pair, ...action })));
  const bin = gitolite(['query-rc', '-n', 'GL_BINDIR']);
  const said = execFileSync('perl', [`-I${bin}/lib`, '-e', script], {
    env: { ...env, GL_BINDIR: bin, GL_LIBDIR: `${bin}/lib` },
    input: questions
      .map(({ repository, user, perm, ref }) => `${repository} ${user} ${perm} ${ref}\n`)
      .join(''),
  })
    .toString()
    .split('\n');
  const answered = questions.map((question, at) => ({
    ...question,
    allowed: !said[at].includes('DENIED'),
  }));
  for (const { repository, user, perm, ref, allowed } of pick(
    answered.filter((one) => one.allowed && one.name !== 'merge'),
    3,
  ))
    assert.equal(!gitolite(['access', repository, user, perm, ref]).includes('DENIED'), allowed);
  return answered;
}

function pick(all, count) {
  const minLength = Math.min(count, all.length);
  return fc.sample(fc.shuffledSubarray(all, { minLength, maxLength: minLength }), {
    seed,
    numRuns: 1,
  })[0];
}
const ofEachVerdict = (all, count) =>
  [true, false].flatMap((wanted) =>
    pick(
      all.filter(({ allowed }) => allowed === wanted),
      count,
    ),
  );

/** The questions on which a site's formulas differ from Gitolite. Each is of one plain request. */
async function disagreements(site, questions) {
  const roles = Object.fromEntries(WILD.roles.map(([role, holder]) => [role, [holder]]));
  const cases = await ask(
    site,
    questions.map(({ repository, user, name, ref }) => ({
      person: site.people.find((person) => person.name === user),
      repository:
        repository === WILD.name ? { ...WILD, roles, isNew: true } : site.repository(repository),
      action: name === 'read' ? { name } : { name, ref },
      door: 'ssh',
    })),
  );
  return questions.filter(({ allowed }, at) => cases[at].verdict.allowed !== allowed);
}

const parsed = (files) => new GitoliteSite(files, { ...readWithoutGitolite(files), keys: [] });

/** All that a site says of itself, in an order that does not depend on Perl's hashes. */
function factsOf(site) {
  const sorted = (items) => [...items].sort();
  const repositories = site.repositories.map((repository) => {
    const { rules, settings, groups } = site.conf.bearings.of(repository);
    const placed = rules.map(({ order, perm, refex, who }) => [
      perm,
      refex,
      who,
      site.reading.places.get(String(order)).line,
    ]);
    return {
      name: repository.name,
      placed,
      settings: Object.fromEntries(settings.map(({ key, value }) => [key, value])),
      groups: sorted(groups.keys()),
      roles: repository.roles,
      creator: repository.creator,
    };
  });
  const people = [...site.people, ...newcomers(site)].map(({ name, groups }) => [
    name,
    sorted(groups),
  ]);
  return {
    people: sorted(people),
    groups: sorted(site.groups),
    repositories,
    patterns: sorted(site.conf.bearings.patterns),
  };
}

for (const [index, written] of fc.sample(confs, { seed, numRuns }).entries()) {
  test(`formulas, explain and pushes agree with Gitolite, on conf ${index} of seed ${seed}`, async (t) => {
    const [project, files, context] = [
      new Project(t, written),
      new Map(Object.entries(written)),
      Object.values(written).join('\n'),
    ];
    const questions = reference(project);
    const site = await engine.openSite(files);
    t.after(site.close);
    assert.deepEqual(factsOf(parsed(files)), factsOf(site), context);
    for (const reading of [site, parsed(files)])
      assert.deepEqual(await disagreements(reading, questions), [], context);

    const named = questions.filter(({ repository }) => repository !== WILD.name);
    for (const { user, name, repository, ref, allowed } of ofEachVerdict(named, 2)) {
      const request = {
        user,
        operation: OPERATIONS[name],
        repository,
        ref: name === 'read' ? undefined : ref,
      };
      assert.equal(
        (await engine.explain(files, request)).result.effect,
        allowed ? 'allow' : 'deny',
        JSON.stringify(request) + context,
      );
    }

    const steps = ofEachVerdict(
      named.filter(({ name }) => name !== 'merge'),
      3,
    ).map(
      ({ user, name, repository, ref, allowed }) =>
        `as things stand, ${user} ${allowed ? 'can' : "can't"} ${name === 'read' ? 'clone' : `${name} ref ${ref} in`} ${repository}`,
    );
    const { failures, output } = await project.run(steps, { ACL_RULESET: project.folder });
    assert.deepEqual(
      failures,
      steps.map(() => undefined),
      `${context}\n${output}`,
    );
  });
}

test('without Gitolite, the parser gives the same facts', async (t) => {
  const templates = `@team = ann bob
repo @base
    RW+ = OWNERS
    R = READERS
@pair = t/b t/c
=begin template-data
repo t/a @pair = base
    OWNERS = ann
    READERS = @team cy
=end
`;
  for (const files of [
    engine.readCheckout(`${ROOT}/test/fixtures/acme`),
    engine.readCheckout(`${ROOT}/test/fixtures/gitolite-admin`),
    new Map([['conf/gitolite.conf', templates]]),
    new Map([
      ['conf/gitolite.conf', 'repo shop\n RW = @staff\n'],
      ['keydir/staff/pat.pub', publicKey('pat')],
    ]),
  ]) {
    const site = await engine.openSite(files);
    t.after(site.close);
    assert.deepEqual(factsOf(parsed(files)), factsOf(site));
    assert.ok(site.people.some(({ groups }) => groups.length > 0));
  }
});
