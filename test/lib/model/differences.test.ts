// Edits to generated sites, held to a judge that lists the states of a tiny world in both versions.
// SEED=7 SITES=200 STRIDE=1 tries others, in every state.

import assert from 'node:assert/strict';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { test } from 'node:test';
import fc from 'fast-check';
import { GitanoSite } from '../../../lib/gitano/site';
import { openGitoliteSite } from '../../../lib/gitolite/site/open';
import { areProvedSame, differences, firstDifference } from '../../../lib/model/differences';
import { gitolite } from '../../rig/checkouts';
import { hasRef, refsFor } from '../../rig/generated/claims';
import { gitanoSites } from '../../rig/generated/gitano';
import { gitanoWorld } from '../../rig/generated/gitano-world';
import { gitoliteSites } from '../../rig/generated/gitolite';
import { gitoliteWorld } from '../../rig/generated/gitolite-world';

const [seed, numRuns] = [Number(process.env.SEED ?? 1), Number(process.env.SITES ?? 8)];
/** Every so many states are asked about. It shares no factor with the number of actions and refs. */
const STRIDE = Number(process.env.STRIDE ?? 7);
const ACTIONS = [
  'read',
  'start-push',
  'create',
  'fast-forward',
  'force-push',
  'delete',
  'edit-file',
];

/** Pairs of versions. One line that `isRule` is dropped, or trades places with another. */
function edits(sites, path, isRule) {
  const samples = fc.sample(fc.tuple(sites, fc.nat(99), fc.nat(99), fc.boolean()), {
    seed,
    numRuns,
  });
  return samples.map(([files, first, second, isDropped], index) => {
    const lines = files.get(path).split('\n');
    const rules = [...lines.keys()].filter((at) => isRule(lines[at], at));
    const [one, other] = [first, second].map((number) => rules[number % rules.length]);
    const edited = isDropped
      ? lines.with(one, '')
      : lines.with(one, lines[other]).with(other, lines[one]);
    const pair = [files, new Map([...files, [path, edited.join('\n')]])];
    return index % 2 ? pair : pair.reverse();
  });
}

async function compareWithBruteForce(sites, worlds, tally) {
  const text = worlds.map((world) => world.text).join('\n=== becomes\n');
  const { witnesses, uncompared } = await differences(...sites);
  const answers = (states) =>
    worlds.map((world) =>
      world.answer(states, ({ person, action, ...state }, can) =>
        can({ ...state, person: world.personOf(person) }, action, 'request', false),
      ),
    );
  const all = worlds[0].everyone.flatMap((person) =>
    worlds[0].places(person, true).flatMap((repository) =>
      ACTIONS.flatMap((action) =>
        (hasRef(action) ? refsFor(person.name) : ['']).map((ref) => ({
          person,
          repository,
          action,
          ref,
        })),
      ),
    ),
  );
  const states = all.filter((_, at) => at % STRIDE === 0);
  const [before, after] = answers(states);
  for (const isGain of [true, false]) {
    const missed = states.find((_, at) => after[at] === isGain && before[at] !== isGain);
    const isFound = witnesses.some((one) => one.after.verdict.allowed === isGain);
    assert.ok(
      !missed || isFound,
      `A ${isGain ? 'gain' : 'loss'} was missed: ${JSON.stringify(missed)}\n${text}`,
    );
    tally[isGain ? 'gains' : 'losses'] += Number(Boolean(missed));
  }

  // To start a push by one's own login is the one way to do that, so such a witness must show in the world.
  const plain = witnesses.filter(
    ({ after: { question, steps } }) =>
      question.action.name === 'start-push' &&
      !question.person.isPublic &&
      !text.includes('operators act') &&
      steps.length === 1,
  );
  const said = answers(
    plain.map(({ after: { question } }) => ({ ...question, action: 'start-push', ref: '' })),
  );
  assert.deepEqual(
    said,
    ['before', 'after'].map((side) => plain.map((one) => one[side].verdict.allowed)),
    text,
  );
  tally.same += Number(witnesses.length + uncompared.length === 0);
  tally.states += states.length;
}

const newTally = () => ({ gains: 0, losses: 0, same: 0, states: 0 });

function checkTally(t, tally) {
  t.diagnostic(JSON.stringify(tally));
  assert.ok(tally.gains > 0 && tally.losses > 0 && tally.same > 0, 'Each outcome must come up');
}

test(`${numRuns} edits of Gitolite sites, of seed ${seed}: no state differs that the search missed`, async (t) => {
  const tally = newTally();
  // The first lines give everyone an account.
  const isRule = (line, at) => at > 6 && /^ +(R|-|option|config)/.test(line);
  for (const versions of edits(gitoliteSites, 'conf/gitolite.conf', isRule)) {
    const homes = versions.map(() => mkdtempSync(`${tmpdir()}/world-`));
    const worlds = versions.map((files, at) => gitoliteWorld(files, homes[at]));
    const sites = await Promise.all(
      versions.map((files) => openGitoliteSite(files, { gitoliteRc: worlds[0].rc })),
    );
    try {
      await compareWithBruteForce(sites, worlds, tally);
    } finally {
      for (const site of sites) site.close();
      for (const home of homes) rmSync(home, { recursive: true });
    }
  }
  checkTally(t, tally);
});

test(`${numRuns} edits of Gitano sites, of seed ${seed}: no state differs that the search missed`, async (t) => {
  const tally = newTally();
  for (const versions of edits(gitanoSites, 'rules/core.lace', (line) => /"Rule \d/.test(line))) {
    const sites = versions.map((files) => new GitanoSite(files));
    await compareWithBruteForce(sites, versions.map(gitanoWorld), tally);
  }
  checkTally(t, tally);
});

async function between(t, ...confs) {
  const sites = await Promise.all(confs.map((conf) => openGitoliteSite(gitolite(conf).files, {})));
  t.after(() => sites.forEach((site) => site.close()));
  return sites;
}

test('a change that needs two groups is a change', async (t) => {
  const [head, allow, deny] = [
    '@devs = ann\n@interns = ivy\nrepo shop',
    ' RW+ = @devs',
    ' - master = @interns',
  ];
  const sites = await between(t, [head, deny, allow].join('\n'), [head, allow, deny].join('\n'));
  const { witnesses } = await differences(...sites);
  assert.deepEqual(
    witnesses.map(({ before, after }) => [
      after.question.person.joined.sort(),
      before.verdict.reason,
      after.verdict.reason,
    ]),
    [[['devs', 'interns'], deny.trim(), allow.trim()]],
  );
});

test('to join a group that no rule names is a change, as a role can be given to it', async (t) => {
  const conf = (members) =>
    `@auditors = ${members}\nrepo shop\n R = joe kim\nrepo w/..*\n C = ann\n R = READERS`;
  const { witnesses } = await differences(...(await between(t, conf('kim'), conf('kim joe'))));
  assert.deepEqual(
    witnesses.map(({ after, supposed }) => [
      after.question.person.name,
      after.verdict.allowed,
      supposed.roles,
    ]),
    [['joe', true, { READERS: ['@auditors'] }]],
  );
});

test('the first witness can be asked for alone, and rules in another order are proved the same', async (t) => {
  const [one, other] = ['repo a\n RW dev/ = ann', 'repo b\n R = ann bob'];
  const [first, swapped, more] = await between(
    t,
    `${one}\n${other}`,
    `${other}\n${one}`,
    `${one}\n RW+ = bob\n${other}\n RW = ann`,
  );
  assert.ok(areProvedSame(await firstDifference(first, swapped)));
  assert.equal((await firstDifference(first, more)).witnesses.length, 1);
  assert.ok((await differences(first, more)).witnesses.length > 1);
});
