import assert from 'node:assert/strict';
import { test } from 'node:test';
import { uniqueSuffix } from '../../../../support/cleanup/suffix';
import { Project } from '../../../rig/project';
import { startServer } from '../../../rig/server';

test("the site's own repositories are tried at every door, and serve as controls", async (t) => {
  const project = new Project(t);
  // New repositories are private, and nothing that the suite may do opens one.
  const rules =
    'allow "Listed" [operation exact read] [repository pcre "^(www|beside.*)$"]\ndeny "No" [user exact gitano/anonymous]\n';
  const server = await startServer(
    t,
    project.ruleset('simple', (text) => rules + text),
  );
  const names = [
    'www',
    `beside${uniqueSuffix()}`,
    'private/payroll',
    ...Array.from({ length: 3 }, (_, n) => `private/a${n}`),
  ];
  for (const name of names) await server.ssh(`create ${name}`);
  const before = server.state();
  await project.on({
    leak: () => server.site.repositories.get('private/payroll').setExported(true),
  });
  const exactly = (...listed) =>
    `exactly these repositories are public:\n${listed.map((name) => `| ${name} |`).join('\n')}`;
  const output = await project.check(
    [
      [['nothing under private/ is public', exactly('name', 'www')]],
      [
        [
          'admin creates repository new',
          "anonymous can't clone new using git",
          "anonymous can't clone new using http",
          "cgit doesn't show repository new",
        ],
      ],
      ['nothing under privat is public', /covers no repository/],
      ['no repository is public', /www is public: by git:.*; by smart HTTP .*; in cgit/],
      [exactly('www', 'private/a1'), /private\/a1 is served at no public door/],
      [exactly('wwww'), /no repository called wwww; did you mean www/],
      ['only repositories with public set to "yes" are public', /www is public/],
      ['only repositories with rules of their own are public', /www is public/],
      [
        ['the test does leak', 'nothing under private is public'],
        /private\/payroll is public: by git:.*; in cgit at/,
      ],
    ],
    server.settings,
  );
  assert.match(output, /the public × 4 repositories; 4 tried/);
  assert.deepEqual(server.state(), before);
  assert.doesNotMatch(project.read('reports/cucumber.html'), /private\/a2/);
});

test('a claim is not proved where the rules can hide a repository from the administrator', async (t) => {
  const project = new Project(t);
  const hiding =
    'deny "Hidden" [user exact admin] [operation exact read] [repository prefix private/hr/x]\n';
  const server = await startServer(
    t,
    project.ruleset('simple', (text) => hiding + text),
  );
  for (const name of ['private/hr/plan', 'private/it/plan']) await server.ssh(`create ${name}`);
  const { output } = await project.run(
    [
      'no one except admin can clone private/hr/* using ssh',
      'no one except admin can clone private/it/* using ssh',
    ],
    server.settings,
  );
  assert.match(
    output,
    /repositories in private\/hr\/\* that it does not list for the administrator/,
  );
  assert.doesNotMatch(output, /repositories in private\/it/);
});
