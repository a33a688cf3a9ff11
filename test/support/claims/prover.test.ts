import assert from 'node:assert/strict';
import { chmodSync } from 'node:fs';
import { test } from 'node:test';
import { keydir } from '../../rig/keys';
import { Project, ROOT } from '../../rig/project';

const gitolite = (conf, ...users) => ({
  'conf/gitolite.conf': `repo gitolite-admin\n RW+ = boss\n${conf}\n`,
  ...keydir('boss', ...users),
});

// Each changes a repository behind Gitolite's back.
const STEPS = `
import { writeFileSync } from 'node:fs';
import { step } from '${ROOT}/support';
const edit = (world, path, text) => writeFileSync(world.target.sandbox.repositoryRoot + '/shop.git/' + path, text);
step('the hook lets tags through', (world) => edit(world, 'config', '[core]\\nbare = true\\nhooksPath = ' + process.cwd() + '/lax\\n'));
step('the hook refuses everything', (world) => edit(world, 'config', '[core]\\nbare = true\\nhooksPath = ' + process.cwd() + '/strict\\n'));`;

const DENY = 'echo "FATAL: W $1 shop ann DENIED by fallthru" >&2; exit 1';

function check(t, conf, cases) {
  const files = Object.entries(gitolite(conf, 'ann')).map(([path, text]) => [`site/${path}`, text]);
  const project = new Project(t, {
    ...Object.fromEntries(files),
    'steps/own.ts': STEPS,
    'lax/update': `#!/bin/sh\ncase $1 in refs/tags/*) exit 0 ;; esac\n${DENY}\n`,
    'strict/update': `#!/bin/sh\n${DENY}\n`,
  });
  for (const hook of ['lax', 'strict']) chmodSync(project.path(`${hook}/update`), 0o755);
  return project
    .check(cases, { ACL_RULESET: project.path('site') })
    .then(() => project.read('reports/cucumber.html'));
}

const SHUT = 'repo shop\n - refs/tags/ = ann\n - = ann\n RW = ann';

test('for single names, one route is tried for each form of rule that refuses', async (t) => {
  const log = await check(t, SHUT, [["ann can't push to shop"]]);
  const refs = log
    .match(/ann\$ git push --porcelain ssh:shop \S*:refs\/\w+/g)
    .map((line) => line.split('/').at(-1));
  assert.ok(refs.includes('heads') && refs.includes('tags'), refs.join());
});

test('nothing is proved where the server and the rules disagree, or the rules have no answer', async (t) => {
  await check(t, SHUT, [
    [
      ['the hook lets tags through', "ann can't push to shop"],
      /Broken: The server and its rules disagree[^]*The server: ann can push to shop[^]*refused by conf\/gitolite.conf:4/,
    ],
  ]);
  await check(t, 'repo shop\n RW = ann', [
    [
      ['the hook refuses everything', "ann can't create branch a in shop"],
      /Broken: The server and its rules disagree[^]*The server: ann can't create[^]*allowed by conf\/gitolite.conf:4/,
    ],
  ]);
  await check(t, 'repo shop\n RW (a+)x\\1$ = ann', [
    ["ann can't push to shop", /Broken: .*cannot be worked out/],
    ['ann can create branch axa in shop'],
  ]);
});
