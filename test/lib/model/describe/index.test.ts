import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import fc from 'fast-check';
import { withSite } from '../../../../lib/cli/versions';
import { compare } from '../../../../lib/model/compare';
import { describe } from '../../../../lib/model/describe';
import { openCheckout } from '../../../../support/servers';
import { gitano, gitolite, NO_AS } from '../../../rig/checkouts';
import { firstUntrue, textsOf } from '../../../rig/described';
import { keydir } from '../../../rig/keys';
import { ROOT } from '../../../rig/project';

const ACME = join(ROOT, 'test/fixtures/acme');
const ADMINS = `${NO_AS} ![as_group exact gitano-admin]\nallow "Admins" [group exact gitano-admin]
allow "Keys" [operation exact sshkey]`;

function acme(edit = (text) => text) {
  const { kind, files } = openCheckout(ACME);
  const users = readFileSync(join(ACME, 'users'), 'utf8').trim().split('\n');
  const all = [...files, ...Object.entries(keydir(...users))];
  return { kind, files: new Map(all.map(([path, text]) => [path, edit(text)])) };
}

const on = (checkout, use) => withSite(checkout, undefined, use);

/** The features, which must hold on the site that they describe. */
const described = (checkout, doubts) =>
  on(checkout, async (site) => {
    const texts = await textsOf(site, doubts);
    assert.equal(await firstUntrue(site, texts), undefined);
    return texts;
  });

test("Acme's features", async (t) => {
  const doubts = await acme().kind.engine().lint(acme().files);
  const texts = await described(acme(), doubts);
  const all = Object.values(texts).join('');

  await t.test(
    'ask about each door apart, so that a server without one is asked the others',
    () => {
      const doors = all.split('Scenario: ').flatMap((scenario) => {
        const named = new Set(scenario.match(/ using (git|http)| browse /g));
        return named.size > 0 ? [[...named].join().trim()] : [];
      });
      const each = ['using git', 'using http', 'browse'];
      assert.deepEqual(doors, [...each, ...each]);
    },
  );

  await t.test('speak as the site does', () => {
    assert.ok(all.split('\n').length <= 400);
    assert.match(all, /Scenario: finance\/forecast: also @data and ext-lwei\n/);
    assert.match(
      all,
      /billing: also @finance and dmorales\n +The rules say: "hotfix 2023-11, remove later"/,
    );
    assert.match(
      all,
      /in finance\/scratch\/\* and people\/\* exactly.*\n.*clone +\| its creator, its READERS/,
    );
    assert.match(all, /create repository people\/<who>\/\[0-9a-z\]\* +\| @staff \|/);
    assert.match(
      texts['house-rules'],
      /no one except @admins and oadeyemi can fast-forward branch master/,
    );
    assert.doesNotMatch(all, /\.conf:\d|achen|ycohen/);
  });

  await t.test('show the very thing that lint doubts', () => {
    assert.match(texts.review, /Then only backup and pnair can clone infra\/secrets\n/);
    assert.match(texts.review, /Then only @frontend can create branch master-x in web\/\w+\n/);
    assert.match(texts.review, /Then tintern can't /);
  });

  await t.test('last when people join and leave', async () => {
    const moved = acme((text) =>
      text
        .replace(' dmorales ekowalski', '')
        .replace('@finance     =', '@finance     = new.hire ext-lwei')
        .replace('@admins      =', '@admins      = oadeyemi'),
    );
    await on(moved, async (site) => {
      assert.deepEqual(await textsOf(site, doubts), texts);
      assert.equal(await firstUntrue(site, texts), undefined);
    });
  });

  await t.test('notice a new repository, and one that changes its group', async () => {
    const edits = [
      [(text) => text.replace('repo testing', 'repo testing scratch'), /there is also scratch/],
      [
        (text) => text.replace(' finance/tax', '').replace('oss/cli', 'oss/cli finance/tax'),
        /@oss also holds finance\/tax/,
      ],
    ];
    for (const [edit, fault] of edits)
      assert.match(await on(acme(edit), (site) => firstUntrue(site, [texts.inventory])), fault);
  });
});

/** Each run makes a site from some lines, and then another with one line replaced. */
async function noticesEveryChange(line, checkoutOf, numRuns) {
  let changed = 0;
  const lines = fc.array(line, { minLength: 3, maxLength: 6 });
  const property = fc.asyncProperty(lines, fc.nat(), line, (some, place, other) =>
    on(checkoutOf(some), async (old) => {
      const texts = await textsOf(old);
      assert.equal(await firstUntrue(old, texts), undefined);
      await on(checkoutOf(some.with(place % some.length, other)), async (fresh) => {
        const { changes } = await compare(old, fresh);
        changed += Math.sign(changes.length);
        if (changes.length > 0) assert.ok(await firstUntrue(fresh, texts));
      });
    }),
  );
  await fc.assert(property, { seed: 1, numRuns, endOnFailure: true });
  assert.ok(changed >= numRuns / 4, `only ${changed} edits changed anything`);
}

const words = (...parts) =>
  fc.tuple(...parts.map((some) => fc.constantFrom(...some))).map((all) => all.join(' '));
const RUNS = Number(process.env.RUNS ?? 8);

test('on Gitolite, the claims hold, and an edit that changes a right makes one untrue', () =>
  noticesEveryChange(
    words(
      ['repo a/x\n', 'repo @both\n', 'repo @all\n', 'repo w/CREATOR/..*\n C = @dev\n'],
      ['RW', 'RW+', 'RW+', '-', 'RWC', 'RWM'],
      ['', '', 'master$', 'dev/', 'refs/tags/v', 'u/USER/'],
      ['='],
      ['@dev', '@ops', '@all', 'ann', 'b.c', 'daemon'],
    ),
    (lines) =>
      gitolite(
        `@dev = ann b.c\n@ops = b.c dee\n@both = a/x a/y\nrepo gitolite-admin @both\n R = @dev @ops\n${lines.join('\n')}`,
      ),
    RUNS,
  ));

test('on Gitano, the claims hold, and an edit that changes a right makes one untrue', () =>
  noticesEveryChange(
    words(
      ['allow r', 'allow r', 'deny r'],
      [
        '',
        '[operation exact read]',
        '[ref prefix refs/heads/${user}/]',
        '[operation exact destroyrepo]',
      ],
      ['', '[repository prefix p/]'],
      [
        '[group exact dev]',
        '[group exact ops]',
        '[user exact ann]',
        '[config/open exact yes] [group exact dev]',
        '[group exact ${config/team}]',
      ],
    ),
    (lines) =>
      gitano(
        `${ADMINS}\ndeny r [repository exact gitano-admin]\nallow r [operation exact write] ![user exact gitano/anonymous]\n${lines.join('\n')}`,
        { ann: ['dev'], bob: ['dev', 'ops'], cy: [] },
      ),
    RUNS,
  ));

test('on Gitano, people are named by what they are to a repository, and paths are quoted', async () => {
  const { repositories } = await described(
    gitano(`${ADMINS}
      deny r [repository exact gitano-admin]
      allow r [operation exact read] [anyof [group exact \${repository}-team] [user prefix bot-]]
      deny r [treediff/targets prefix "Legal Docs/"] ![group exact legal]
      allow r [group exact staff] [anyof [operation exact write] [ref prefix refs/heads/]]`),
  );
  assert.match(
    repositories,
    /clone +\| @<repository>-team, @gitano-admin and users matching "\^bot-"/,
  );
  assert.match(
    repositories,
    /names matching "\^Legal\\\\x20Docs\/" +\| .*@legal who are also @staff/,
  );
  assert.match(repositories, /in-both \| legal, staff/);
});

test('on Gitano, a pattern on a setting, a signature and a group named after the repository are described', async () => {
  const { repositories } = await described(
    gitano(`${ADMINS}
      deny r [repository exact gitano-admin]
      allow r [operation exact read] [config/open prefix y]
      allow r [operation exact write] [group exact \${repository}]
      allow r [operation exact updaterefff] [group exact staff] [newsigned exact yes]`),
  );
  assert.match(repositories, /Scenario: repositories with open matching "\^y" except staff\n/);
  assert.match(repositories, /Then in repositories matching "\^staff\$" /);
  assert.match(repositories, /fast-forward any ref +\| @<repository> who are also @staff and/);
  assert.match(repositories, /fast-forward any ref as a plain commit +\| @gitano-admin \|/);
  assert.match(repositories, /in-both\d* +\| staff, project/);
});

test('where anyone may use as, what they can do without it is described too, and no member is named', async () => {
  const rules = `allow r [group exact gitano-admin]\n${NO_AS} ![as_group exact gitano-admin]
    allow r [operation exact sshkey]
    allow r [operation exact read] [group exact dev]`;
  const texts = await described(gitano(rules, { ann: ['dev'], root: ['gitano-admin'] }));
  assert.match(texts.repositories, /clone +\| everyone \|/);
  assert.match(texts['without-as'], /Background: [^]*clone +\| @dev and @gitano-admin \|/);
  assert.match(texts.site, /And @gitano-admin can act as \* except <who>\n/);
  assert.deepEqual(await described(gitano(rules)), texts);
});

test('where nobody can be given a key, what needs a new user is left out, and that is said', async () => {
  const { features, notes } = await on(
    gitano(`deny r [operation exact sshkey]\n${ADMINS}`),
    describe,
  );
  assert.match(notes.join(), /give a new user a key/);
  assert.deepEqual(
    features.get('site').scenarios.map(({ title }) => title),
    ['who can create a repository', 'a push to project is not mailed'],
  );
});
