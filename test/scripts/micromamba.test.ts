import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { readFileSync, symlinkSync } from 'node:fs';
import { test } from 'node:test';
import { launch, Project, ROOT } from '../rig/project';
import { startWebServer } from '../rig/server';

const PROGRAM = '#!/bin/sh\necho fetched "$@"\n';
const TOOLS = 'chmod curl cut dirname mkdir mv rm sha256sum uname'.split(' ');

test('a missing micromamba is fetched once, and only if it matches its checksum', async (t) => {
  const project = new Project(t, {
    'scripts/micromamba.sh': readFileSync(`${ROOT}/scripts/micromamba.sh`),
    'bin/.keep': '',
  });
  for (const tool of TOOLS) {
    const path = execFileSync('sh', ['-c', `command -v ${tool}`], { encoding: 'utf8' }).trim();
    symlinkSync(path, project.path(`bin/${tool}`));
  }
  const sum = createHash('sha256').update(PROGRAM).digest('hex');
  const server = await startWebServer(t, ({ url }, response) => {
    if (url.startsWith('/gone/')) return response.writeHead(404).end();
    response.end(url.endsWith('.sha256') ? sum : url.startsWith('/good/') ? PROGRAM : 'cut sho');
  });
  const from = (release) =>
    launch('/bin/sh', [project.path('scripts/micromamba.sh')], {
      env: { PATH: project.path('bin'), MICROMAMBA_RELEASE: `${server}/${release}` },
    });

  for (const [release, cause] of [
    ['gone', /Could not fetch .*MICROMAMBA_RELEASE/],
    ['damaged', /does not match its checksum/],
  ]) {
    const { status, stderr } = await from(release);
    assert.deepEqual([status, project.list('node_modules/.cache/micromamba')], [1, []]);
    assert.match(stderr, cause);
  }
  const { stdout } = await from('good');
  assert.equal(execFileSync(stdout.trim(), ['it'], { encoding: 'utf8' }), 'fetched it\n');
  assert.equal((await from('gone')).stdout, stdout);
  symlinkSync(stdout.trim(), project.path('bin/micromamba'));
  assert.equal((await from('gone')).stdout, `${project.path('bin/micromamba')}\n`);
});
