import assert from 'node:assert/strict';
import { test } from 'node:test';
import { FeatureFolder } from '../../../../lib/cli/features/folder';
import { Project } from '../../../rig/project';

/** `scenarios` gives each title's one step. */
function update(project, scenarios, name = 'a', tags = []) {
  const feature = {
    title: 'A',
    scenarios: Object.entries(scenarios).map(([title, line]) => ({
      title,
      tags,
      steps: [{ line }],
    })),
  };
  const folder = new FeatureFolder(project.path('features'), new Map([[name, feature]]));
  const updates = folder.updates();
  folder.apply(updates);
  return { changed: updates.flatMap(({ changed }) => changed), outdated: updates[0].outdated };
}
const FILE = 'features/a.feature';
const edit = (project, from, to) => project.write({ [FILE]: project.read(FILE).replace(from, to) });
const MINE =
  '  # Mine\n  @mine\n  Scenario: mine\n    Then it:\n      """\n  Scenario: one\n      """\n';

test("an update rewrites what was written, and leaves a person's scenario in its place", (t) => {
  const project = new Project(t);
  update(project, { one: 'Then 1', two: 'Then 2', three: 'Then 3' });
  edit(project, '  Scenario: two', `${MINE}\n  Scenario: two`);
  edit(project, 'Feature: A', 'Feature: My title');
  assert.deepEqual(update(project, { one: 'Then 1', two: 'Then 2', three: 'Then 3' }).changed, []);
  assert.deepEqual(update(project, { one: 'Then I', three: 'Then 3' }).changed, ['one', 'two']);
  assert.equal(
    project.read(FILE),
    `Feature: My title\n\n  Scenario: one\n    Then I\n\n${MINE}\n  Scenario: three\n    Then 3\n`,
  );
});

test('an edited scenario is never lost, and gets a new one beside it once the rules outdate it', (t) => {
  const project = new Project(t);
  update(project, { one: 'Then 1' });
  edit(project, 'Then 1', 'Then 1\n    And more');
  assert.deepEqual(update(project, { one: 'Then 1' }).changed, []);
  assert.deepEqual(update(project, { one: 'Then I' }).outdated, ['one']);
  assert.match(project.read(FILE), /Then I\n\n {2}Scenario: one\n {4}Then 1\n {4}And more\n$/);
  update(project, { two: 'Then 2' }, 'b');
  assert.equal(project.read(FILE), 'Feature: A\n\n  Scenario: one\n    Then 1\n    And more\n');
});

test('a deleted table comes back, and a deleted doubt does not', (t) => {
  for (const [tags, changed] of [
    [[], ['two']],
    [['review'], []],
  ]) {
    const project = new Project(t);
    const write = () => update(project, { one: 'Then 1', two: 'Then 2' }, 'a', tags);
    write();
    edit(project, /(?<=Then 1\n)[^]*/, '');
    assert.deepEqual(write().changed, changed);
  }
});

test("a file that is wholly a person's is not touched, and one that is not needed goes", (t) => {
  const project = new Project(t, { [FILE]: 'Feature: Mine\n' });
  update(project, { one: 'Then 1' });
  assert.deepEqual(project.list('features'), ['.described', 'a.described.feature', 'a.feature']);
  update(project, { one: 'Then 1' }, 'b');
  assert.deepEqual(project.list('features'), ['.described', 'a.feature', 'b.feature']);
  assert.equal(project.read(FILE), 'Feature: Mine\n');
});

test('other spacing and line ends are no edit', (t) => {
  const project = new Project(t);
  update(project, { one: 'Then 1', two: 'Then 2' });
  project.write({ [FILE]: project.read(FILE).replaceAll('  ', '\t').replaceAll('\n', '\r\n') });
  assert.deepEqual(update(project, { one: 'Then 1' }).changed, ['two']);
  assert.equal(project.read(FILE), 'Feature: A\r\n\r\n\tScenario: one\r\n\t\tThen 1\r\n');
});

test('a file is read as Cucumber reads it, and one that does not parse is left alone', (t) => {
  const project = new Project(t);
  update(project, { one: 'Then 1', two: 'Then 2' });
  // In a description, three quotes open no doc string.
  edit(project, 'Feature: A', 'Feature: A\n  """ opens a doc string');
  assert.deepEqual(update(project, { one: 'Then I', two: 'Then 2' }).changed, ['one']);
  assert.doesNotMatch(project.read(FILE), /Then 1/);

  edit(project, 'Then 2', 'Then 2\n    Thn 3');
  const broken = project.read(FILE);
  assert.throws(() => update(project, { one: 'Then 1' }), /a.feature is not Gherkin[^]*Thn 3/);
  assert.equal(project.read(FILE), broken);
});
