import assert from 'node:assert/strict';
import { before, test } from 'node:test';
import { argumentsInAnyCase } from '../../../support/gherkin/phrases';
import { checkStep } from '../../../support/gherkin/step-checks';
import { loadSteps, parse } from '../../rig/steps';

before(loadSteps);

function check(text) {
  const [{ steps }] = parse(`Feature: f\nScenario: s\n${text}\n`).pickles;
  for (const step of steps) checkStep(step, steps);
}

test('what a step would ignore is refused, with the cure', () => {
  for (const [text, message] of [
    ["Then ann can't clone web\n| bob |", /has a table below it, which it would ignore/],
    ["Then ann can't clone web:\n| bob |", /has a table below it/],
    ['Given a user ann\n"""\nin devs\n"""', /has a doc string below it/],
    ['Given these people:', /needs a table below it\./],
    ['Given these people:\n"""\nann\n"""', /needs a table below it, not a doc string/],
    ['When ann pushes these rules to web:\n| allow |', /needs a doc string below it, not a table/],
    ['Given these people:\n| name | group | second group |\n| ann | a | b |', /"second group"/],
    ['Given these people:\n| name | admin |\n| ann | yes |', /column "admin"/],
    ['Given these people:\n| name | not in group |\n| ann | devs |', /column "not in group"/],
    ['Given these people:\n| ann | devs |\n| bob | devs |', /taken for headings/],
    ['Given these people:\n| user1 | team1 |\n| user2 | team2 |', /taken for headings/],
    ['Given these people:\n| name | groups |', /no row/],
    ['Given these repositories:\n| web |\n| docs |', /taken for headings/],
    ['Given these repositories:\n| reports |\n| docs |', /taken for headings/],
    ['Given these repositories:\n| name | |\n| web | yes |', /column names no setting/],
    ['Given these repositories:\n| name | a | a |\n| web | 1 | 2 |', /Two columns set a/],
    ['Given web has these settings:\n| readers | a | b |', /has 3 columns/],
    ['Given web has these settings:\n| a | 1 |\n| a | 2 |', /Two rows set a/],
    ['Then the policy for web is:\n| who | clone |', /a row for each person/],
    ['Then the policy for web is:\n| clone | remove |\n| ann | no |', /"clone" would not be tried/],
    ['Then the policy for web is:\n| who | clone |\n| ann | |', /must be yes or no/],
    ['Then the policy for web is:\n| who | download |\n| ann | no |', /did you mean "read"/],
    ['Then the policy is:\n| who | download web |\n| ann | no |', /did you mean "read web"/],
    ['Then web has a file a that says "b"\nAnd admin can log in', /checks nothing.*"Given"/],
    ['Then admin can log in\nAnd web has a commit on master', /checks nothing/],
    ['Then admin can log in\nAnd ann is in group devs\nAnd admin can log in', /checks nothing/],
  ])
    assert.throws(() => check(text), { name: 'Broken', message }, text);
});

test('what is all used passes', () => {
  for (const text of [
    'Given these people:\n| Name |\n| ann |',
    'Given these people:\n| user name | Teams |\n| ann | a, b |',
    'Given these repositories:\n| Repository | readers.* | readers.* |\n| web | a | b |',
    'Then the policy for web is:\n| | CLONE | Create Branch <Who>/x |\n| ann | Yes | NO |',
    'Then admin can log in\nAnd web has a commit on master\nAnd admin can clone web',
    'Then the policy for web is:\n| who | start a push | start a push using http | read the settings |\n| ann | no | no | no |',
    'Given ann is in group devs',
    'Given a step of our own\n| with | a table |',
  ])
    assert.doesNotThrow(() => check(text), text);
});

test('in a heading, names keep their letter case and other words lose it', () => {
  assert.deepEqual(
    argumentsInAnyCase('Clone "Git" Over GIT', 'clone {repository} using/over {door}'),
    ['Git', 'git'],
  );
});
