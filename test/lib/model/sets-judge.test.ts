// Random sites and claims. A claim that is judged true must have no exception among many names that
// are put to the engine one by one, and each exception that is named must be one.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { mkdirSync, writeFileSync } from 'node:fs';
import { test } from 'node:test';
import fc from 'fast-check';
import { compileSite } from '../../../lib/gitano/vocabulary';
import { fillIn } from '../../../lib/model/question';
import { parsePeople, parseRefs, parseRepositories } from '../../../lib/model/sets';
import { isAgainst, judge } from '../../../lib/model/sets-judge';
import { SERVERS } from '../../../support/servers';
import { keydir } from '../../rig/keys';
import { temporaryFolder } from '../../rig/project';

const GROUPS = { devs: ['ann', 'bob'], ops: ['bob', 'cy'] };
const USERS = ['ann', 'bob', 'cy', 'dee'];
const REPOSITORIES = ['web', 'lib/a', 'lib/b'];
const REFS = [
  'heads/master',
  'heads/master2',
  'heads/dev/ann/x',
  'heads/dev/bob/x',
  'heads/x',
  'tags/v1',
  'tags/va',
].map((ref) => `refs/${ref}`);
const STARTS = [
  'refs/heads/master',
  'refs/heads/dev/',
  'refs/heads/dev/USER/',
  'refs/tags/',
  'refs/tags/v1',
];

const groupsOf = ({ name, joined = [] }) => [
  ...Object.keys(GROUPS).filter((group) => GROUPS[group].includes(name)),
  ...joined,
];

/** Each set as a step writes it, and as a plain test. */
const PEOPLE = {
  everyone: () => true,
  '@devs': (one) => groupsOf(one).includes('devs'),
  '@ops and dee': (one) => groupsOf(one).includes('ops') || one.name === 'dee',
  '@devs except @ops': (one) => groupsOf(one).includes('devs') && !groupsOf(one).includes('ops'),
  ann: (one) => one.name === 'ann',
};
const PLACES = {
  web: (name) => name === 'web',
  'lib/*': (name) => name.startsWith('lib/'),
  'web and lib/* except lib/b': (name) =>
    name !== 'lib/b' && (name === 'web' || name.startsWith('lib/')),
};
const OBJECTS = {
  'branch master': (ref) => ref === 'refs/heads/master',
  'any branch except master': (ref) => ref.startsWith('refs/heads/') && ref !== 'refs/heads/master',
  'branch dev/<who>/*': (ref, who) => ref.startsWith(`refs/heads/dev/${who}/`),
  'tag v[0-9]*': (ref) => /^refs\/tags\/v\d/.test(ref),
  'any tag and branch master*': (ref) => /^refs\/(tags\/|heads\/master)/.test(ref),
};

const among = (values) => fc.constantFrom(...values);
const rules = fc.array(
  fc.record({
    perm: among(['RW', 'RW+', 'RW+', '-']),
    who: among(['@devs', '@ops', '@all', 'ann', 'dee']),
    repository: among([...REPOSITORIES, 'lib/', 'lib/']),
    start: among(['refs/', ...STARTS]),
  }),
  { minLength: 5, maxLength: 9, size: 'max' },
);
const claims = fc
  .record({
    people: among(Object.keys(PEOPLE)),
    places: among(Object.keys(PLACES)),
    objects: among(Object.keys(OBJECTS)),
    move: among(['create', 'force-push']),
    mode: among([
      { inside: true },
      { inside: false },
      { isExclusive: true },
      { inside: true, isExclusive: true },
    ]),
  })
  .filter(({ people, mode }) => people !== 'everyone' || 'inside' in mode);

/** `allows` takes cases of `[person, repository, move, ref]`, and gives the engine's answers. */
async function check(site, allows, seed, verdicts) {
  const crowd = [...site.people, ...site.peopleToCome()];
  const checks = [];
  for (const one of fc.sample(claims, { seed, numRuns: 25 })) {
    const { people, places, objects, move, mode } = one;
    const wantedOf = ([person, repository, , ref]) => {
      if (!PLACES[places](repository) || !OBJECTS[objects](ref, person.name)) return undefined;
      return PEOPLE[people](person) ? mode.inside : mode.isExclusive && false;
    };
    const claim = {
      ...mode,
      people: parsePeople(people),
      repositories: parseRepositories(places),
      objects: parseRefs(objects),
      verbs: [{ name: move, subject: 'ref' }],
      isOverSsh: true,
    };
    const { cases } = await judge(site, claim);
    const fault = cases.find(isAgainst);
    const last = fault?.people().at(-1);
    const tried = fault
      ? [
          [
            last,
            fillIn(fault.repository.name, last.name),
            move,
            fillIn(fault.action.ref, last.name),
          ],
        ]
      : crowd.flatMap((person) =>
          REPOSITORIES.flatMap((name) => REFS.map((ref) => [person, name, move, ref])),
        );
    checks.push(...tried.map((asked) => ({ one, asked, wanted: wantedOf(asked), fault })));
    verdicts.push(!fault);
  }
  const answers = allows(checks.map(({ asked }) => asked));
  checks.forEach(({ one, asked, wanted, fault }, at) =>
    assert.equal(
      wanted === !answers[at],
      fault !== undefined,
      JSON.stringify({ one, asked, files: [...site.files] }),
    ),
  );
}

async function onRandomSites(count, checkOne) {
  const verdicts = [];
  for (const [seed, some] of fc.sample(rules, { seed: 21, numRuns: count }).entries())
    await checkOne(some, seed, verdicts);
  const held = verdicts.filter(Boolean).length;
  assert.ok(held > verdicts.length / 10 && held < verdicts.length * 0.9, `${held} held`);
}

test('claims about a Gitolite site agree with "gitolite access"', (t) =>
  onRandomSites(3, async (some, seed, verdicts) => {
    const groups = Object.entries(GROUPS).map(
      ([group, members]) => `@${group} = ${members.join(' ')}\n`,
    );
    const conf = [
      ...groups,
      `repo gitolite-admin ${REPOSITORIES.join(' ')}\n R = @devs @ops\n`,
      ...some.map(
        ({ perm, who, repository, start }) =>
          `repo ${repository === 'lib/' ? 'lib/a lib/b' : repository}\n ${perm} ${start} = ${who}\n`,
      ),
    ].join('');
    const files = new Map([['conf/gitolite.conf', conf], ...Object.entries(keydir(...USERS))]);
    const site = await SERVERS.gitolite.engine().openSite(files);
    t.after(() => site.close());

    const home = temporaryFolder(t);
    const gitolite = (args, input = '') =>
      execFileSync('gitolite', args, {
        env: { PATH: process.env.PATH, HOME: home },
        input,
        encoding: 'utf8',
        stdio: 'pipe',
      });
    for (const folder of [
      '.gitolite/conf',
      '.gitolite/logs',
      '.gitolite/hooks/common',
      'repositories',
    ])
      mkdirSync(`${home}/${folder}`, { recursive: true });
    writeFileSync(`${home}/.gitolite.rc`, gitolite(['print-default-rc']));
    const hires = site
      .peopleToCome()
      .flatMap(({ name, joined = [] }) => joined.map((group) => `@${group} = ${name}\n`));
    writeFileSync(`${home}/.gitolite/conf/gitolite.conf`, hires.join('') + conf);
    gitolite(['compile']);

    function allows(cases) {
      const answers = new Map();
      const keyOf = ([, , move, ref]) => `${move === 'create' ? 'W' : '+'} ${ref}`;
      const lineOf = ([person, repository]) => `${repository}\t${person.name}`;
      for (const key of new Set(cases.map(keyOf))) {
        const input = [...new Set(cases.filter((one) => keyOf(one) === key).map(lineOf))].join(
          '\n',
        );
        for (const line of gitolite(['access', '%', '%', ...key.split(' ')], `${input}\n`)
          .trim()
          .split('\n'))
          answers.set(`${key} ${line.split('\t', 2).join('\t')}`, !line.includes('DENIED'));
      }
      return cases.map((one) => answers.get(`${keyOf(one)} ${lineOf(one)}`));
    }
    await check(site, allows, seed, verdicts);
  }));

test('claims about a Gitano site agree with Lace', () =>
  onRandomSites(8, async (some, seed, verdicts) => {
    const lines = some.map(({ perm, who, repository, start }) =>
      [
        perm === '-' ? 'deny "No"' : 'allow "Yes"',
        perm === 'RW' ? '[operation exact createref]' : '',
        who === '@all'
          ? ''
          : who.startsWith('@')
            ? `[group exact ${who.slice(1)}]`
            : `[user exact ${who}]`,
        `[repository ${repository === 'lib/' ? 'prefix' : 'exact'} ${repository}]`,
        `[ref prefix ${start.replace('USER', '${user}')}]`,
      ].join(' '),
    );
    const start = [
      'default deny "No"',
      'deny "No" [as_user !exact ""]',
      'allow "Start" [operation exact write]',
    ];
    const files = new Map([
      ['rules/core.lace', [...start, ...lines, ''].join('\n')],
      ...USERS.map((name) => [
        `users/${name}/user.conf`,
        `real_name "${name}"\nemail_address "${name}@example.invalid"\n`,
      ]),
      ...Object.entries(GROUPS).map(([group, members]) => [
        `groups/${group}.conf`,
        `description "${group}"\n${members.map((name) => `members["*"] "${name}"\n`).join('')}`,
      ]),
    ]);
    const repositories = REPOSITORIES.map((name) => ({ name }));
    const site = await SERVERS.gitano.engine().openSite(files, { repositories });
    const lace = compileSite(files, new Map());
    const allows = (cases) =>
      cases.map(([person, repository, move, ref]) => {
        const operation = move === 'create' ? 'createref' : 'updaterefnonff';
        return (
          lace.decide({ user: person.name, group: groupsOf(person), repository, operation, ref })
            .effect === 'allow'
        );
      });
    await check(site, allows, seed, verdicts);
  }));
