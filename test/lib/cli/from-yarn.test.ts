import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { test } from 'node:test';
import { toGherkin } from '../../../lib/cli/yarn/feature';
import { decode, readYarn } from '../../../lib/cli/yarn/read';
import { ShellSteps } from '../../../lib/cli/yarn/shell-steps';
import { writeStepsFile } from '../../../lib/cli/yarn/steps-file';
import { expressionFor } from '../../../support/shell/implementations';
import { Project, ROOT } from '../../rig/project';

const yarn = `% Café rules

The introduction.

Users
-----

When a line starts so,
And goes on so:

* a point

    SCENARIO a long
    ... name
    ASSUMING no ann user exists on server
    WHEN admin creates
    ... user ann

Between steps.

    THEN the moon is full
    FINALLY remove user ann on server
    AND tidy up

Shell code
----------

About the code.

    IMPLEMENTS THEN the moon is full
    WHEN this is shell
`;
const GHERKIN = `Feature: Café rules

  The introduction.

  Scenario: a long name
    **Users**

    > When a line starts so, And goes on so:

    - a point
    Given no ann user exists on server
    When admin creates user ann
    # Between steps.
    Then the moon is full
    # FINALLY tidy up
`;

test('from-yarn', async (t) => {
  const { status, stdout, stderr } = await new Project(t, { 'a.yarn': yarn }).cli([
    'from-yarn',
    'a.yarn',
  ]);
  assert.deepEqual([status, stdout], [1, GHERKIN]);
  assert.match(stderr, /^a.yarn:21: undefined step: the moon is full\na.yarn:23: .*tidy up\n$/);
});

test('from-yarn gives the same for a file however it was saved', () => {
  const forms = [`\uFEFF${yarn}`, yarn.replaceAll('\n', '\r\n'), yarn.replace(/^ {4}/gm, '\t')];
  for (const form of forms)
    assert.equal(toGherkin(readYarn(decode(Buffer.from(form)), 'f'), 'f').gherkin, GHERKIN);
});

test('from-yarn loses no step and garbles no text in silence', () => {
  for (const encoding of ['utf16le', 'latin1'])
    assert.throws(() => decode(Buffer.from(yarn, encoding), 'f'), /f: .*Save the file as UTF-8/);
  assert.throws(() => readYarn('    SCENARIO a\n    when b\n', 'f'), /f:2: "when b" is not a step/);
  assert.throws(() => readYarn('  SCENARIO a\n', 'f'), /f:1: .*four spaces/);
  assert.throws(
    () => readYarn('    SCENARIO a\n    WHEN b\n  THEN c\n', 'f'),
    /f:3: .*four spaces/,
  );
});

test('the seven scenarios convert from yarn and pass', async (t) => {
  const project = new Project(t, {
    'seven.yarn': readFileSync(`${ROOT}/test/fixtures/seven.yarn`),
  });
  const { status, stdout, stderr } = await project.cli([
    'from-yarn',
    'seven.yarn',
    `${ROOT}/bench/steps.yarn`,
  ]);
  assert.deepEqual([status, stderr], [0, '']);
  project.write({ 'features/seven.feature': stdout });
  assert.match((await project.cucumber()).stdout, /7 scenarios \(7 passed\)\n73 steps/);
});

function convert(lines, preferShell = false) {
  const items = readYarn(lines.map((line) => `    ${line}\n`).join(''), 'f');
  const isDefined = (text) => /^(a user \S+|admin creates user \S+)$/.test(text);
  const shell = new ShellSteps(items, isDefined, preferShell);
  const { gherkin } = toGherkin(items, 'f', (step) => shell.claim(step));
  return { steps: gherkin.match(/(?<=^ {4})\S.*/gm), problems: shell.problems, ...shell.result() };
}

const overlapping = [
  'SCENARIO a',
  'GIVEN a user ann',
  'AND a file bob',
  'FINALLY remove user ann on server',
  'AND remove user bob on server',
  'IMPLEMENTS GIVEN a (\\S+) (\\S+)',
  'IMPLEMENTS WHEN admin creates user (\\S+)',
  'IMPLEMENTS FINALLY remove user (\\S+) on server',
];

test("the package's steps win, and only what they made is left to its cleanup", () => {
  const { steps, kept, except, replaced } = convert(overlapping);
  assert.deepEqual(steps, [
    'Given a user ann',
    'And a file bob',
    'And finally remove user bob on server',
  ]);
  assert.deepEqual(replaced, ['f:6: GIVEN a (\\S+) (\\S+)', 'f:7: WHEN admin creates user (\\S+)']);
  const texts = ['a user ann', 'a file bob', 'admin creates user x', 'remove user bob on server'];
  assert.deepEqual(
    texts.filter((text) => expressionFor(kept, except).test(text)),
    ['a file bob'],
  );
});

test('with --prefer-shell, the yarn does all that it can', () => {
  const { steps, kept } = convert(overlapping, true);
  assert.equal(kept.length, 3);
  assert.equal(steps[0], 'Given in the shell, a user ann');
  assert.equal(steps[2], 'And finally remove user ann on server');
});

test('a doubtful IMPLEMENTS or option is named, and no file is lost', (t) => {
  const twice = ['SCENARIO a', 'THEN b', 'IMPLEMENTS THEN .', 'IMPLEMENTS THEN B'];
  assert.match(convert(twice).problems.join(), /^f:2: more than one .* f:3 and f:4/);
  assert.throws(() => convert(['IMPLEMENTS AND x']), /f:1: IMPLEMENTS needs one of/);
  assert.throws(() => convert(['IMPLEMENTS THEN (x']), /f:1: this pattern cannot be used/);

  const project = new Project(t, { 'mine.ts': 'mine' });
  const write = (name, options = {}) => writeStepsFile(project.path(name), [], options);
  assert.throws(() => write('mine.ts'), /exists, and is not as from-yarn wrote it/);
  assert.equal(project.read('mine.ts'), 'mine');
  assert.throws(() => write('a.ts', { env: ['GITHOST=x'] }), /Leave out --env GITHOST/);
  assert.throws(() => write('a.ts', { env: ['a b'] }), /NAME=VALUE/);
  assert.throws(() => write('a.ts', { shellLibrary: ['none.sh'] }), /no shell library none.sh/);
  write('a.ts');
  write('a.ts', { cdDatadir: true });
  assert.match(project.read('a.ts'), /cdDatadir: true/);
});
