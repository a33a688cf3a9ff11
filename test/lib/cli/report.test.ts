import assert from 'node:assert/strict';
import { renameSync } from 'node:fs';
import { test } from 'node:test';
import { feature, Project, ROOT } from '../../rig/project';

test('shards join into one page, on which a missing shard is not tried', async (t) => {
  const project = new Project(t, {
    'features/a.feature': feature('admin can log in', "admin can't log in"),
  });
  for (const shard of ['1', '2']) {
    await project.cucumber(['--shard', `${shard}/2`]);
    renameSync(project.path('reports'), project.path(shard));
  }
  const both = await project.cli(['report', '2', '1/results.json']);
  assert.deepEqual(
    [both.status, both.stdout.split('\n')[0]],
    [1, 'The policy does not hold: 1 proved, 1 failed.'],
  );
  assert.match(project.read('reports/index.html'), /id="failures"[^]*admin can log in[^]*This run/);

  const one = await project.cli(['report', '1']);
  assert.match(one.stdout, /as far as it was tried: 1 proved, 1 not tried\.\nLeft out 1/);
  assert.equal(one.status, 1);

  const second = project.read('2/results.json');
  for (const [results, reason] of [
    [second.replace('"digest":"', '$&0'), /another text/],
    [second.replace('"rules":"', '$&Other '), /it tested .*Other/],
    [second.slice(0, 99), /cut short/],
    ['{"version":1,"abandoned":"The server is down."}', /tested nothing. The server is down/],
  ]) {
    project.write({ 'bad.json': results });
    const { status, stderr } = await project.cli(['report', '1', 'bad.json']);
    assert.equal(status, 2);
    for (const text of [stderr, project.read('reports/index.html')]) assert.match(text, reason);
  }
});

test('the results of version 0.1.0 still make a page', async (t) => {
  const project = new Project(t);
  const old = `${ROOT}/test/fixtures/results-0.1.0.json`;
  const { status, stdout } = await project.cli(['report', old, old]);
  assert.deepEqual([status, stdout.split('\n')[0]], [0, 'The policy holds: 1 proved.']);
  assert.match(project.read('reports/index.html'), /a table[^]*Administrators/);
});
