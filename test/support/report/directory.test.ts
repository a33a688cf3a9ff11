// What the policy page says of a site's people, against what the site's engine says.

import assert from 'node:assert/strict';
import { join } from 'node:path';
import { test } from 'node:test';
import { parse } from 'node-html-parser';
import { matrixOf } from '../../../lib/model/matrix';
import { knownPlaces } from '../../../lib/model/scope';
import { directoryOf } from '../../../support/report/directory';
import { Atlas, LEVELS } from '../../../support/report/page/atlas';
import { entries } from '../../../support/report/page/entries';
import { picture } from '../../../support/report/page/picture';
import { openCheckout, SERVERS } from '../../../support/servers';
import { keydir } from '../../rig/keys';
import { ROOT } from '../../rig/project';

const LEVEL_OF = { read: 1, create: 2, 'fast-forward': 2, 'force-push': 3, delete: 3 };
const words = (node) => node.text.replace(/\s+/g, ' ').trim();

async function read(t, { kind, files }, isBrief = false) {
  const site = await kind.engine().openSite(files);
  t.after(() => site.close());
  const atlas = new Atlas(JSON.parse(JSON.stringify(await directoryOf(site))));
  const page = parse(picture(atlas).source + entries(atlas, isBrief).source);
  const [heading, ...rows] = page.querySelectorAll('.picture tr');
  const columns = heading.querySelectorAll('a').map(words);
  const cells = new Map(
    rows.map((row) => [words(row.querySelector('th')), row.querySelectorAll('td').map(words)]),
  );
  const entry = (name) =>
    page
      .querySelectorAll('.entries > details')
      .find((one) => words(one.querySelector('summary').firstChild) === name);
  /** The lines of an entry's table, by the heading of their row. */
  const rights = (name) =>
    Object.fromEntries(
      entry(name)
        .querySelectorAll('tr')
        .slice(1)
        .map((row) => [
          words(row.querySelector('th')),
          row.querySelectorAll('td summary, td > div').map(words),
        ]),
    );
  const cell = (row, column) => cells.get(row)[columns.indexOf(column)];
  return {
    site,
    atlas,
    page,
    cells,
    cell,
    entry,
    rights,
    exceptions: page.querySelectorAll('.exceptions li').map(words),
  };
}

const gitolite = (conf, ...users) => ({
  kind: SERVERS.gitolite,
  files: new Map(Object.entries({ 'conf/gitolite.conf': conf, ...keydir(...users) })),
});

test("Acme's picture and entries", async (t) => {
  const folder = join(ROOT, 'test/fixtures/acme');
  const checkout = openCheckout(folder);
  const { site, atlas, cells, cell, entry, rights, exceptions } = await read(t, checkout);

  await t.test(
    'each cell tells the main branch from other refs, and an exception says where',
    () => {
      assert.deepEqual(
        [
          cell('@ops', '@infra'),
          cell('@finance', '@finrepos'),
          cell('@contractors', '@libs'),
          cell('@contractors', '@finrepos'),
          cell('The public', '@oss'),
          cell('The public', '@services'),
        ],
        ['push +rewrite', 'push', 'read', '– read*', 'read', '–'],
      );
      for (const line of [
        '@data, ext-lwei: may read finance/forecast',
        'rgarcia: may rewrite in legacy/monolith',
        'ext-akumar, ext-lwei: may rewrite in svc/reviews, svc/search, only branches under ext/<who>/',
      ])
        assert.ok(exceptions.includes(line), exceptions.join('\n'));
    },
  );

  await t.test(
    "everyone's rights are the engine's, and the picture has them or marks the place",
    async () => {
      const { people, places } = await matrixOf([site], {
        people: site.people,
        places: knownPlaces([site]),
      });
      for (const [
        place,
        {
          place: { repository },
          rows,
          rowOf,
        },
      ] of places.entries()) {
        const column = atlas.families.indexOf(atlas.familyOf.get(place));
        for (const [at, { name, groups }] of people.entries()) {
          const {
            columns,
            rights: [held],
          } = rows[rowOf[at]];
          const level = Math.max(
            ...columns.map(
              ({ verb }, index) => (held[index].allowed && LEVEL_OF[verb.action.name]) || 0,
            ),
          );
          assert.equal(
            atlas.level(atlas.people[at], place),
            level,
            `${name} in ${repository.name}`,
          );
          const own =
            groups.length > 0 ? groups.map((group) => `@${group}`) : ['Anyone with an account'];
          const shown = own.map((row) => cells.get(row)[column]);
          const most = Math.max(0, ...shown.map((text) => LEVELS.indexOf(text.split('+').at(-1))));
          assert.ok(
            most === level || shown.some((text) => text.includes('*')),
            `${name} in ${repository.name}`,
          );
        }
      }
    },
  );

  await t.test(
    'a person reads once, has kinds of refs in words, and each line has its own rule',
    () => {
      assert.deepEqual(rights('gsingh')['@libs, @oss'], [
        'read',
        'create, push: branch master',
        'create: tags like v[0-9]*',
        'create, push, rewrite, delete: other refs',
      ]);
      const rules = entry('lib/proto').querySelectorAll('td details').map(words);
      assert.ok(
        rules.some((rule) => /^create: tags like v.*conf:\d+ .*= @releasemgrs"$/.test(rule)),
        rules.join('\n'),
      );
      assert.ok(
        rules.some((rule) => /^create, push: branch master.*master\$ = @engineers"$/.test(rule)),
      );
    },
  );
});

test('a deny that two groups bring together, and a key that does not work, are not hidden', async (t) => {
  const conf = '@dev = ann bob cat\n@temp = bob\nrepo app\n - = @temp\n RW+ = @dev\n';
  const checkout = gitolite(conf, 'ann', 'bob');
  checkout.files.set('keydir/cat.pub', checkout.files.get('keydir/ann.pub'));
  const { page, cell, rights, exceptions } = await read(t, checkout);
  assert.equal(cell('@dev', 'app'), 'rewrite*');
  assert.deepEqual(exceptions, ['bob: may only read app']);
  assert.deepEqual(rights('app').bob, ['read']);
  assert.deepEqual(rights('cat'), {});
  assert.match(page.text, /No key works for cat/);
});

test('a repository that a failure supposes is put with its kind', async (t) => {
  const conf =
    'repo people/CREATOR/..*\n C = ann\n RW+ = CREATOR\nrepo tmp/..*\n C = ann\n RW = CREATOR\n';
  const { site } = await read(t, gitolite(conf, 'ann'));
  const { places } = await directoryOf(site, undefined, ['people/ann/plan', 'tmp/x']);
  const folders = (example) =>
    new Set(
      places.flatMap(({ name, examples }) =>
        examples?.includes(example) ? name.split('/')[0] : [],
      ),
    );
  assert.deepEqual(
    [folders('people/ann/plan'), folders('tmp/x')],
    [new Set(['people']), new Set(['tmp'])],
  );
});

test('main is the main branch where the rules single out only that', async (t) => {
  const conf = '@dev = ann\nrepo app\n RW main$ = @dev\n - main$ = @dev\n RW+ = @dev\n';
  const { cell } = await read(t, gitolite(conf, 'ann'));
  assert.equal(cell('@dev', 'app'), 'push +rewrite');
});

test("a large site's entries refer to groups and families, and keep each person's own rights", async (t) => {
  const conf = 'repo pkg/a pkg/b pkg/c\n R = @all\nrepo pkg/b\n RW devel$ = ann\n';
  const { entry, rights } = await read(t, gitolite(conf, 'ann', 'bob'), true);
  assert.deepEqual(rights('ann'), { 'pkg/b': ['read', 'create, push: branch devel'] });
  assert.match(words(entry('pkg/b')), /ann.*branch devel.*conf:4.*For groups, see pkg\/\*/);
  assert.deepEqual(rights('pkg/*')['Anyone with an account, The public'], ['read']);
});
