import assert from 'node:assert/strict';
import { chmodSync } from 'node:fs';
import { test } from 'node:test';
import { Project } from '../rig/project';
import { startServer } from '../rig/server';

const SCRIPT = `#!/bin/sh
read -r _ _ ref
case $ref in
  */crash) echo "To: half"; exit 1 ;;
  */silent) exit 0 ;;
esac
echo "To: $(git config multimailhook.mailingList)"
echo "$(git config multimailhook.repoName) $ref"
`;

test('a claim about mail passes only where a mail would have been seen', async (t) => {
  const project = new Project(t, { mailer: SCRIPT });
  chmodSync(project.path('mailer'), 0o700);
  const ruleset = project.ruleset(
    'simple',
    (rules) => `allow M [operation is multimail]\n${rules}`,
  );
  const push = (branch) => `admin creates branch ${branch} in web`;
  const hook = (name, source) =>
    `admin pushes this as hooks/${name}.lua to the admin ref of web:\n"""\n${source}\n"""`;
  const none = 'there is no mail';
  const noList = 'admin unsets multimail.mailingList in web';
  const cases = [
    [/^$/, push('a'), 'the mail mentions "To: list@"', 'the mail mentions "web refs/heads/a"'],
    [/^$/, noList, hook('post-receive', 'log.state("x\\nTo: ann")'), none],
    [/^Wrong/, push('a'), none],
    [/^Wrong/, push('a'), 'the mail doesn\'t mention "list@"'],
    [/^Wrong/, push('a'), 'the mail is aborted with ""'],
    [/^Wrong/, hook('post-receive', 'log.state("aside")'), 'the mail mentions "aside"'],
    [/^Broken[^]*mailer failed/, push('crash'), none],
    [/^Broken[^]*mailer failed/, push('crash'), 'the mail doesn\'t mention "x"'],
    [/^Broken[^]*printed no mail/, push('silent'), none],
    [/^Broken[^]*Oops/, hook('multimail', 'error("Oops")'), none],
    [/^Broken.*stdout/, hook('multimail', 'select(3, ...).stdout = nil'), none],
    [/^Broken.*stdout/, noList, 'admin unsets multimail.stdout in web', push('a'), none],
    [
      /^Broken.*stdout/,
      noList,
      'admin sets override.multimail.stdout to "no" in gitano-admin',
      push('a'),
      none,
    ],
    [
      /^Broken.*no multi-mail hook/,
      'admin installs this as the site\'s multi-mail hook:\n"""\n"""',
    ],
    [/^Broken.*after a push/, 'admin can clone web using ssh', none],
  ];
  const web =
    'these repositories:\n| name | multimail.stdout | multimail.mailingList |\n| web | true | list@example.invalid |';
  const { failures } = await project.run(
    cases.map(([, ...steps]) => [web, ...steps]),
    { ACL_MULTIMAIL: 'mailer', ACL_RULESET: ruleset },
  );
  assert.equal(failures.length, cases.length);
  cases.forEach(([expected, ...steps], index) => {
    const { step = steps.at(-1), message = '' } = failures[index] ?? {};
    assert.match(message, expected, `${steps}: ${message}`);
    assert.ok(steps.at(-1).startsWith(step), `${steps}: ${step}`);
  });
});

test('on a live server, silence proves nothing where a test name is what keeps the mail back', async (t) => {
  const project = new Project(t, { mailer: SCRIPT });
  chmodSync(project.path('mailer'), 0o700);
  const rule = 'allow M [operation is multimail] [repository exact web]';
  const ruleset = project.ruleset('simple', (rules) => `${rule}\n${rules}`);
  const { settings } = await startServer(t, ruleset, { multimail: project.path('mailer') });
  const silence = (name) => [
    `these repositories:\n| name | multimail.stdout | multimail.mailingList |\n| ${name} | true | list@example.invalid |`,
    `admin creates branch a in ${name}`,
    'there is no mail',
  ];
  await project.check(
    [[silence('web'), /test names[^]*as written: allow/], [silence('shop')]],
    settings,
  );
});
