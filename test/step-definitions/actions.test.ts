import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { test } from 'node:test';
import { ARGUMENTS, argumentsOf, type ActionName } from '../../lib/model/action';
import { stepWords } from '../../step-definitions/actions';
import { findAction } from '../../support/gherkin/define';
import { ROOT } from '../rig/project';
import { loadSteps } from '../rig/steps';

test('an action is worded with names or sets, and with or without its repository', () => {
  const shop = { repository: 'shop' };
  for (const [action, where, words] of [
    [{ name: 'create', ref: 'refs/tags/v1' }, shop, 'create tag v1 in shop'],
    [{ name: 'delete', ref: 'refs/notes/a' }, {}, 'delete ref refs/notes/a'],
    [{ name: 'create', ref: 'any tag', isPlain: true }, {}, 'create any tag as a plain commit'],
    [{ name: 'read' }, { repository: 'finance/*' }, 'clone finance/*'],
    [{ name: 'read' }, { ...shop, door: 'any' }, 'read shop'],
    [{ name: 'read' }, { door: 'git' }, 'clone using git'],
    [{ name: 'read' }, { ...shop, door: 'cgit' }, 'browse shop'],
    [{ name: 'start-push' }, {}, 'start a push'],
    [{ name: 'configure' }, shop, 'configure shop'],
    [{ name: 'configure', key: 'public', value: 'yes' }, {}, 'set public to "yes"'],
    [
      { name: 'add-user-to-group', group: 'ops', member: '@staff' },
      {},
      'add user @staff to group ops',
    ],
  ] as const)
    assert.equal(stepWords(action, where), words);
});

test('the words for every effect are a step that has that effect and those arguments', async () => {
  await loadSteps();
  for (const name of Object.keys(ARGUMENTS) as ActionName[]) {
    const args = argumentsOf(name).map(([key, sort]) => [
      key,
      sort === 'ref' ? `branch ${key}1` : `${key}1`,
    ]);
    const deed = findAction(
      stepWords({ name, ...Object.fromEntries(args) }, { repository: 'shop' }),
    );
    assert.equal(deed?.row.effect, name);
    for (const [key, word] of args) assert.equal(deed.words[key], word, `${name} ${key}`);
  }
});

test('the table can be read without loading Cucumber', () => {
  const script = `require('./step-definitions/actions');
    console.log(Object.keys(require.cache).some((path) => path.includes('@cucumber/cucumber/')));`;
  const args = ['--require', './support/typescript.cjs', '--eval', script];
  assert.equal(execFileSync(process.execPath, args, { cwd: ROOT, encoding: 'utf8' }), 'false\n');
});
