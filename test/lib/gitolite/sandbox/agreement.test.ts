// Generated confs, put to the sandbox and to a Gitolite that was set up in the ordinary way.
// SEED=7 CONFS=20 tries others.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { cpSync } from 'node:fs';
import { test } from 'node:test';
import fc from 'fast-check';
import { Oracle } from '../../../../lib/gitolite/engine/oracle';
import { Project } from '../../../rig/project';

const [seed, numRuns] = [Number(process.env.SEED ?? 13), Number(process.env.CONFS ?? 2)];
const USERS = ['ann', 'bob', 'pat@example.com'];
const REPOSITORIES = ['web', 'lib/a', 'lib/b'];
/** What each step asks of `gitolite access`. */
const ACTIONS = {
  clone: ['R', 'any'],
  'fast-forward branch master in': ['W', 'refs/heads/master'],
  'force-push branch dev/x in': ['+', 'refs/heads/dev/x'],
  'create branch own/ann/x in': ['C', 'refs/heads/own/ann/x'],
  'create tag v1 in': ['C', 'refs/tags/v1'],
  'delete branch master in': ['D', 'refs/heads/master'],
};
const STEPS_OF_EACH_VERDICT = 4;

const one = fc.constantFrom;
const some = (...names) =>
  fc.subarray(names, { minLength: 1, maxLength: 2 }).map((all) => all.join(' '));
const line = (...parts) => fc.tuple(...parts).map((words) => words.join(' '));
const lines = (item, minLength, maxLength) =>
  fc.array(item, { minLength, maxLength }).map((all) => all.join('\n'));
const rule = fc.oneof(
  line(one('R ='), some(...USERS, '@devs', '@all')),
  {
    weight: 5,
    arbitrary: line(
      one('-', '-', 'RW', 'RW', 'RW+', 'RW+', 'RWC', 'RW+D', 'RW+CD'),
      one('', '', 'master', 'dev/', 'dev$', 'own/USER/', 'refs/tags/v[0-9]'),
      one('='),
      some(...USERS, '@devs', '@staff', '@all'),
    ),
  },
  one('option deny-rules = 1'),
);
const block = line(
  one('repo'),
  some(...REPOSITORIES, '@libs', 'lib/.*', '@all'),
  one('\n'),
  lines(rule, 1, 4),
);
const site = fc.record({
  'conf/gitolite.conf': line(
    one('@libs = lib/a lib/b\n@devs ='),
    one(...USERS),
    one('\n@staff = @devs'),
    one(...USERS),
    one('\n@devs ='),
    one(...USERS),
    one(
      `\nrepo gitolite-admin ${REPOSITORIES.join(' ')}\nRW = boss\nrepo other\nR = ${USERS.join(' ')}\n`,
    ),
    lines(block, 5, 8),
    one('\ninclude "more/*.conf"\n'),
  ),
  'conf/more/a.conf': lines(block, 1, 2),
});

/** Every question, with the answer of `gitolite access`. */
function reference(project) {
  const env = { PATH: process.env.PATH, HOME: project.path('tmp') };
  const gitolite = (args, input?) =>
    execFileSync('gitolite', args, { env, input, stdio: 'pipe' }).toString();
  project.write({ 'tmp/.gitolite/logs/.keep': '', 'tmp/repositories/.keep': '' });
  cpSync(project.path('conf'), project.path('tmp/.gitolite/conf'), { recursive: true });
  gitolite(['compile']);
  const pairs = REPOSITORIES.flatMap((repository) =>
    USERS.map((user) => `${repository} ${user}\n`),
  );
  return Object.entries(ACTIONS).flatMap(([action, [perm, ref]]) =>
    gitolite(['access', '%', '%', perm, ref], pairs.join(''))
      .trim()
      .split('\n')
      .map((row) => row.split('\t'))
      .map(([repository, user, said]) => ({ action, repository, user, perm, ref, said })),
  );
}

for (const [index, files] of fc.sample(site, { seed, numRuns }).entries()) {
  test(`steps agree with gitolite access, on conf ${index} of seed ${seed}`, async (t) => {
    const project = new Project(t, files);
    const questions = reference(project);
    const oracle = new Oracle();
    t.after(oracle.stop);
    await oracle.compile(new Map(Object.entries(files)));
    const said = (all) => all.map((answer) => answer.said);
    assert.deepEqual(said(await oracle.ask(questions)), said(questions));

    const steps = [true, false].flatMap((isDenied) => {
      const fitting = questions.filter(({ said }) => said.includes('DENIED') === isDenied);
      const minLength = Math.min(STEPS_OF_EACH_VERDICT, fitting.length);
      const [chosen] = fc.sample(
        fc.shuffledSubarray(fitting, { minLength, maxLength: minLength }),
        { seed, numRuns: 1 },
      );
      return chosen.map(
        ({ user, action, repository }) =>
          `${user} ${isDenied ? "can't" : 'can'} ${action} ${repository}`,
      );
    });
    const { failures, output } = await project.run(steps, { ACL_RULESET: project.folder });
    const context = `${Object.values(files).join('\n')}\n${output}`;
    assert.deepEqual(
      failures,
      steps.map(() => undefined),
      context,
    );
  });
}
