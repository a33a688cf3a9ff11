import assert from 'node:assert/strict';
import { existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { test } from 'node:test';
import { engine } from '../../../lib/gitolite';
import { ask } from '../../../lib/model/ask';
import { compare, isProvedSame } from '../../../lib/model/compare';
import { feature, Project } from '../../rig/project';

const CONF = 'conf/gitolite.conf';
const BASE = 'repo gitolite-admin\n RW+ = boss\nrepo shop\n RW = ann\n';

async function open(t, files, options) {
  const site = await engine.openSite(new Map(Object.entries(files)), options);
  t.after(site.close);
  return site;
}

test('a file name that Gitolite would run is refused by every command, and never runs', async (t) => {
  const project = new Project(t, {
    [CONF]: `${BASE}=begin template-data\n=end\n`,
    'a.feature': feature(['ann can clone shop']),
  });
  const ran = project.path('ran');
  // The slashes of the path to touch make folders.
  const path = project.path(`conf/a\ntouch ${ran} |\nb.conf`);
  mkdirSync(path.slice(0, path.lastIndexOf('/')), { recursive: true });
  writeFileSync(path, '');
  for (const args of [['lint', '.'], ['access'], ['explain', 'ann', 'read', 'shop'], ['sandbox']]) {
    const { status, output } = await project.cli(args);
    assert.ok(!existsSync(ran), args[0]);
    assert.notEqual(status, 0);
    assert.match(output, /has a line break.*Rename the file/s);
  }
});

test("a checkout cannot put its own code in the place of Gitolite's", async (t) => {
  const ran = new Project(t, {}).path('ran');
  const code = `system("touch ${ran}"); 1;`;
  await assert.rejects(
    open(t, { [CONF]: 'repo shop\n RW = a%', 'conf/gitolite.conf-compiled.pm': code }),
  );
  await open(t, { [CONF]: BASE, 'conf/gitolite.conf-compiled.pm': code });
  assert.ok(!existsSync(ran));
});

test('a VREF is not given arguments that mean something to a shell', async (t) => {
  const project = new Project(t, {
    [CONF]: `${BASE} - VREF/COUNT/a[$(true)] = ann\n`,
    'a.feature': feature(['ann can fast-forward branch master in shop']),
  });
  const { status, output } = await project.cucumber(['a.feature'], { ACL_RULESET: '.' });
  assert.equal(status, 1);
  assert.match(output, /not safe to give to a program/);
});

test('what Gitolite cannot read is named, with its line and the cause', async (t) => {
  const outside = new Project(t, { 'x.conf': 'a secret' }).path('x.conf');
  for (const [files, message] of [
    [
      { [CONF]: `${BASE} RW (unclosed = ivy\n` },
      /gitolite.conf:5: .*no regular expression: Unmatched \(/,
    ],
    [{ [CONF]: Buffer.from(BASE, 'utf16le').toString('latin1') }, /gitolite.conf:1: .*UTF-16/],
    [{ [CONF]: BASE.replaceAll('\n', '\r') }, /gitolite.conf:1: .*carriage return/],
    [
      { [CONF]: `${BASE}include "grants/*"`, 'conf/grants/finance': '' },
      /:5: invalid include.*grants\/finance/,
    ],
    [{ [CONF]: `${BASE}include "${outside}"` }, /:5: .*outside the checkout/],
    [{ [CONF]: '# nothing\n' }, /gitolite.conf:1: .*is empty/],
  ])
    await assert.rejects(open(t, files), message);
  const gitoliteRc = new Project(t, { rc: 'print "hello"; %RC = (ENABLE => []); 1;' }).path('rc');
  await assert.rejects(open(t, { [CONF]: BASE }, { gitoliteRc }), /ACL_GITOLITE_RC prints text/);
});

test('every file that Gitolite would read counts', async (t) => {
  const grant = 'repo shop\n RW = eve\n';
  for (const [glob, name] of [
    ['.local/*.conf', Buffer.from('.local/a.conf')],
    ['teams/*', Buffer.from('teams/web_conf')],
    ['teams/*', Buffer.from('teams/caf\xe9.conf', 'latin1')],
  ]) {
    const project = new Project(t, { [CONF]: `${BASE}include "${glob}"\n` });
    const read = () => open(t, Object.fromEntries(engine.readCheckout(project.folder)));
    const before = await read();
    mkdirSync(project.path(`conf/${glob.split('/')[0]}`));
    writeFileSync(Buffer.concat([Buffer.from(project.path('conf') + '/'), name]), grant);
    const { changes } = await compare(before, await read());
    assert.ok(
      changes.some(({ isGain }) => isGain),
      String(name),
    );
  }
});

test("an edit to the site's own code, or to a rule on a VREF, is named as not compared", async (t) => {
  const files = { [CONF]: `${BASE} - VREF/freeze = ann\n`, 'local/VREF/freeze': 'exit 0' };
  const before = await open(t, files);
  assert.ok(isProvedSame(await compare(before, await open(t, files))));
  for (const [edit, named] of [
    [{ 'local/VREF/freeze': 'exit 1' }, /local\/VREF\/freeze/],
    [{ [CONF]: BASE }, /- VREF\/freeze/],
  ])
    assert.match(
      (await compare(before, await open(t, { ...files, ...edit }))).beyond.join(),
      named,
    );
});

test('a pattern that backtracks without end in JavaScript gets an answer', async (t) => {
  const long = `teams/${'a'.repeat(60)}`;
  const site = await open(t, {
    [CONF]: `${BASE}repo teams/([a-z]+-?)+/docs\n R = eve\nrepo ${long}\n R = ann\n`,
  });
  const repository = site.repository(long);
  const cases = await ask(
    site,
    site.people.map((person) => ({ person, repository, action: { name: 'read' } })),
  );
  assert.deepEqual(
    site.people.filter((_, at) => cases[at].verdict.allowed).map(({ name }) => name),
    ['ann'],
  );
});
