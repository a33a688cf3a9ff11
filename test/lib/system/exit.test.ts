import assert from 'node:assert/strict';
import { test } from 'node:test';
import { launch, Project, ROOT } from '../../rig/project';

/** Exits while a child goes on making files in the scratch folder. */
const script = (child) => `
  const { existsSync } = require('node:fs');
  const { complete, start } = require('./lib/system/child');
  const { Session } = require('./support/tasks/session');
  const cwd = require('./support/run/scratch').scratchFolder();
  const write = (signal, go) =>
    complete(start('sh', ['-c', 'mkdir a; i=0; while ' + go + '; do i=$((i+1)); : >a/$i; done'], { cwd, signal }));
  ${child};
  setInterval(() => existsSync(cwd + '/a/200') && process.exit(0), 1);`;

for (const [title, child] of [
  [
    "a session's child",
    `new Session(60).run('it', (signal) => write(signal, '[ $i -lt 200000 ]'))`,
  ],
  ['a child that ends by itself', `write(new AbortController().signal, '[ $i -lt 1000 ]')`],
]) {
  test(`an exit leaves nothing behind, though ${title} is still writing`, async (t) => {
    const project = new Project(t);
    const args = ['--require', './support/typescript.cjs', '--eval', script(child)];
    const env = { PATH: process.env.PATH, TMPDIR: project.path('tmp') };
    const { status, output } = await launch(process.execPath, args, { cwd: ROOT, env });
    assert.deepEqual([status, output, project.list('tmp')], [0, '', []]);
  });
}
