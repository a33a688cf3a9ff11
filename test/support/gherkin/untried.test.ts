import assert from 'node:assert/strict';
import { before, test } from 'node:test';
import { untriedIn } from '../../../support/gherkin/untried';
import { loadSteps, parse } from '../../rig/steps';

before(loadSteps);

const TRUE = 'Scenario: true\nThen admin can log in';
function problems(body) {
  const text = `Feature: f\n${body}\n`;
  return untriedIn(parse(text).feature, text.split('\n'))
    .map(({ line, problem }) => `${line}: ${problem}`)
    .join('\n');
}

test('a first step that Gherkin takes for prose is named, with its line', () => {
  for (const step of [
    "then ann can't clone web",
    "then ann can't clone web.",
    "THEN ann can't clone web",
    "Tehn ann can't clone web",
    "Thn ann can't clone web",
    "The ann can't clone web",
    "Then: ann can't clone web",
    "Thenann can't clone web",
    'Then\tann can’t clone web',
    "ann can't clone web",
    "- ann can't clone web",
    "*ann can't clone web",
    'Give a user ann',
    'Gvien a step of our own',
    'given a step of our own',
    'then the policy is:\n| who | log in |\n| ann | no |',
    'when ann pushes these rules to web:\n"""\ndeny "No."\n# Not at all.\nAll.\n"""',
  ]) {
    for (const heading of ['Scenario: s', 'Background:'])
      assert.match(
        problems(`${heading}\n${step}\nAnd admin can log in\n${TRUE}`),
        /^3: Gherkin reads .* as prose.*Begin it with/,
        step,
      );
  }
  assert.match(
    problems(
      "Scenario: s\r\nWords first\r\n# A comment\r\n\r\nthen ann can't clone web\r\nAnd admin can log in",
    ),
    /^6: .*"Then"/,
  );
  assert.match(
    problems("Scenario: s\nWords first\nthen ann can't clone web\nAnd admin can log in"),
    /^4: /,
  );
});

test('so is a heading, with the steps below it', () => {
  for (const heading of [
    'Scenario s',
    'scenario: s',
    'Senario: s',
    'Scenario : s',
    'Scenario; s',
    'Scenario No way in.',
    'Exmaple: s',
    'Background',
    'Scenario outline: s',
  ]) {
    for (const step of [
      "Then ann can't clone web",
      'Given a step of our own',
      "* ann can't clone web",
    ]) {
      assert.match(
        problems(`Some prose.\n${heading}\n${step}\n${TRUE}`),
        /^3: .*Begin the line with "\w+:"/,
        `${heading} ${step}`,
      );
      assert.match(
        problems(`Rule: r\n${heading}\n\n${step}\n${TRUE}`),
        /^3: /,
        `${heading} ${step}`,
      );
    }
  }
  assert.match(
    problems(`Test: s\nThen ann can't clone web\n${TRUE}`),
    /^3: .*Put a line "Scenario/,
  );
  assert.match(problems(`Given one of our own\nThen another\n${TRUE}`), /^2: /);
  assert.match(problems(`Test: s\n* a user ann\n* ann can't clone web\n${TRUE}`), /^3: /);
  assert.match(
    problems(
      "Scenario: s\nThen <who> can log in\nExamples: a\nthen ann can't clone web\n| who |\n| ann |",
    ),
    /^5: /,
  );
});

test('honest prose is left alone', () => {
  for (const prose of [
    'Bob is shut out,\nbut ann can clone web\nwhenever she likes.',
    'Bob is shut out,\nbut ann can clone web.',
    'ann can clone web.',
    'Nobody can log in',
    'Only admin can log in',
    'Strangers cannot clone web',
    'The owner decides',
    'A long line that wraps\nwhen the owner leaves',
    'For example:\n```gherkin\nScenario s\nthen ann can clone web\n```',
    'Examples of this follow',
    '- **Ian** is on the staff\n- anyone can clone web',
  ]) {
    assert.equal(problems(`${prose}\nScenario: s\n${prose}\nThen admin can log in`), '', prose);
  }
  for (const prose of [
    'When a repository is private, only its\nowner can read it.',
    'Given that owners leave, their groups remain.\nThen the admin steps in.',
    'When in doubt, ask',
    'But ann can clone web.',
    'As an administrator\nI want owners to push\nAnd nobody else\nBut with exceptions',
    'Background\nWhen the site began, it had one owner.',
    'In short:\n* ann can clone web\n* bob cannot clone web',
    '| a | b |\n| - | - |',
  ])
    assert.equal(problems(`${prose}\n${TRUE}`), '', prose);
});

test('outlines, examples and backgrounds that would try nothing', () => {
  const outline = 'Scenario Outline: <title>\nThen <who> can log in\n';
  for (const [body, wanted] of [
    [outline, /^2: This outline has no examples/],
    [`${outline}Examples:`, /^4: These examples have no rows/],
    [
      `${outline}Examples:\n| who |\n| ann |\nExamples:\n| who |`,
      /^7: These examples have no rows/,
    ],
    [`${outline}Examples:\n| who | may |\n| ann | no |`, /^5: No step uses the column "may"/],
    [`${outline}Examples:\n| who | who |\n| ann | bob |`, /^5: The second column "who"/],
    [`${outline}Examples:\n| title |\n| ann |`, /^5: No step uses the column "title"/],
    [`${outline}Examples:\n| who | title |\n| ann | hers |`, /^$/],
    ['Scenario: s\n* x:\n| <a> |\n* y:\n"""\n<b>\n"""\nExamples:\n| a | b |\n| 1 | 2 |', /^$/],
    [`${TRUE}\nRule: r\nBackground:\nThen ann can't clone web`, /^5: No scenario follows/],
    [`Background:\nGiven a user ann\nScenario: empty\n${TRUE}`, /^4: "empty" has no steps/],
  ])
    assert.match(problems(body), wanted, body);
});
