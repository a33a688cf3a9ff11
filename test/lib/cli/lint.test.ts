import assert from 'node:assert/strict';
import { test } from 'node:test';
import { publicKey } from '../../rig/keys';
import { Project } from '../../rig/project';

const ADMIN = 'repo gitolite-admin\nRW+ = maria\n';

test('findings are folded by cause, with errors first, but not in JSON', async (t) => {
  const paragraphs = Array.from({ length: 40 }, (_, n) => `repo r${n}\nRW devel b${n} = maria\n`);
  const { cli } = new Project(t, {
    'site/conf/gitolite.conf': ADMIN + paragraphs.join(''),
    'site/keydir/maria.pub': publicKey('maria'),
    'site/keydir/a,b::c.pub': publicKey('other'),
  });
  const { status, stdout, stderr } = await cli(['lint', 'site'], {
    GITHUB_ACTIONS: 'true',
    GITHUB_WORKSPACE: 'site',
  });
  const lines = stdout.trimEnd().split('\n');
  assert.equal(status, 1);
  assert.match(lines[0], /^site\/keydir\/a,b::c.pub:1:1: error: .*\[not-applied\]$/);
  assert.match(lines[1], /^site\/conf\/gitolite.conf:4:4: devel also matches/);
  assert.match(lines[2], /^ {4}and 79 more like it: site\/conf\/gitolite.conf:4, /);
  assert.match(
    lines[3],
    /^::error file=keydir\/a%2Cb%3A%3Ac.pub,line=1,col=1,title=The server would not apply this \[not-applied\]::it/,
  );
  assert.match(lines[4], /^::warning file=conf\/gitolite.conf,line=4,col=4,.*%0Aand 79 more/);
  assert.equal(stderr, '1 error and 1 warning, in 81 places. To list each place, add --all.\n');

  const { findings } = JSON.parse(
    (await cli(['lint', 'site', '--json'], { GITHUB_ACTIONS: 'true' })).stdout,
  );
  assert.equal(findings.length, 81);
  const { message, cause, ...fields } = findings[1];
  assert.match(message, /^devel/);
  assert.ok(message.includes(cause));
  assert.deepEqual(fields, {
    file: 'site/conf/gitolite.conf',
    line: 4,
    column: 4,
    check: 'wide-refex',
    title: 'A rule covers more names than it seems to',
    severity: 'warning',
    example: { ref: 'refs/heads/devel-x' },
  });
  assert.equal((await cli(['lint', 'site', '--all'])).stdout.trimEnd().split('\n').length, 81);
});

test('a check with many causes lists ten', async (t) => {
  const rules = Array.from({ length: 14 }, (_, n) => `R = @gone${n}\n`);
  const { cli } = new Project(t, { 'site/conf/gitolite.conf': ADMIN + rules.join('') });
  const lines = (await cli(['lint', 'site'])).stdout.trimEnd().split('\n');
  assert.deepEqual(
    [lines.length, /^ {4}and 4 more of unknown-group: /.test(lines[10])],
    [11, true],
  );
});

test('a way round the rules shows its steps, once for all the lines that open it', async (t) => {
  const { cli } = new Project(t, {
    'site/conf/gitolite.conf': `${ADMIN}repo a\nRW = ivy\nrepo b\nRW = bob\n`,
  });
  const { status, stdout } = await cli(['lint', 'site']);
  assert.equal(status, 1);
  assert.match(
    stdout,
    /^site\/conf\/gitolite.conf:4:1: .*\[replace-refs\]\n {4}1. ivy: create refs\/replace\/.*\n {4}2. ivy: force-push branch master in a .*:4 {2}RW = ivy\)\n {4}and 1 more like it: \S+:6\n$/,
  );
  const { findings } = JSON.parse((await cli(['lint', 'site', '--json'])).stdout);
  assert.deepEqual(
    findings.map(({ steps }) => steps.length),
    [2, 2],
  );
});

test("a file's name cannot begin a line of the output", async (t) => {
  const { cli } = new Project(t, {
    'site/rules/core.lace': 'default deny\n',
    'site/rules/a\n::error::b.conf': 'oops',
  });
  const { stdout } = await cli(['lint', 'site'], { GITHUB_ACTIONS: 'true' });
  assert.match(
    stdout,
    /^site\/rules\/a\\x0a::error::b.conf:1:.*\n::error file=\S*a%0A%3A%3Aerror.*\n$/,
  );
});

test('a note is printed, and is no finding', async (t) => {
  const { cli } = new Project(t, { 'site/conf/gitolite.conf': `${ADMIN}config a.b = c\n` });
  const { status, stdout } = await cli(['lint', 'site']);
  assert.equal(status, 0);
  assert.match(stdout, /^site\/conf\/gitolite.conf:3:1: note: .*GIT_CONFIG_KEYS allows a.b/);
});
