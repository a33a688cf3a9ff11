import assert from 'node:assert/strict';
import { mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { test } from 'node:test';
import { Repository } from '../../../lib/gitano/sandbox/repository';
import { Cgit } from '../../../support/clients/cgit';
import { Session } from '../../../support/tasks/session';
import { Project } from '../../rig/project';
import { startServer, startWebServer } from '../../rig/server';

async function withCgitrc(t, edit) {
  const server = await startServer(t);
  const { root } = server.site;
  mkdirSync(`${root}/cache`);
  writeFileSync(
    `${root}/cgitrc`,
    `cache-root=${root}/cache\n${edit(readFileSync(`${root}/cgitrc`, 'utf8'))}`,
  );
  return server;
}

const LIFE = [
  'admin creates repository secret-docs',
  'admin creates repository secret',
  'admin creates repository private/secret',
  'cgit shows repository secret',
  "cgit doesn't show repository private/secret",
  'admin removes repository secret',
  "cgit doesn't show repository secret",
  'cgit shows repository secret-docs',
];

for (const [name, edit] of Object.entries({
  'remove-suffix': (rc) => `remove-suffix=1\n${rc}`,
  'sections and no virtual root': (rc) =>
    `section-from-path=1\n${rc.replace(/virtual-root.*/, '')}`,
  caching: (rc) =>
    `cache-size=1000\n${['scanrc', 'root', 'repo', 'dynamic'].map((kind) => `cache-${kind}-ttl=0\n`).join('')}${rc}`,
})) {
  test(`cgit checks hold with ${name}`, async (t) => {
    const { settings } = await withCgitrc(t, edit);
    const { status, output } = await new Project(t).run([LIFE], settings);
    assert.equal(status, 0, output);
  });
}

test('cgit checks hold past the first page of a search', async (t) => {
  const { site, settings } = await startServer(t);
  for (let number = 0; number < 60; number++) {
    const repository = new Repository(`a${number}/secret`, site.directoryOf(`a${number}/secret`));
    await repository.create('admin');
    site.register(repository);
  }
  const { status, output } = await new Project(t).run([LIFE], {
    ...settings,
    ACL_EXACT_NAMES: '1',
  });
  assert.equal(status, 0, output);
});

const HIDDEN = [
  'admin creates repository private/secret',
  'the test does it',
  "cgit doesn't show repository private/secret",
];

test('a cached list of repositories proves nothing', async (t) => {
  const { settings } = await withCgitrc(t, (rc) => `cache-size=1000\n${rc}`);
  const { failures } = await new Project(t).run([HIDDEN], { ...settings, ACL_TIMEOUT: '6' });
  assert.match(failures[0].message, /prove nothing.*cache-scanrc-ttl/);
});

test('strict-export after scan-path is caught', async (t) => {
  const { settings } = await withCgitrc(t, (rc) =>
    rc.replace(/(strict-export.*\n)(scan-path.*\n)/, '$2$1'),
  );
  const { failures } = await new Project(t).run([HIDDEN], settings);
  assert.match(failures[0].message, /expected a refusal, but the server allowed it/);
});

test('hidden from the index but open by URL is a failure', async (t) => {
  const { site, settings } = await startServer(t);
  const project = new Project(t);
  await project.on({
    it() {
      const repository = [...site.repositories.values()].at(-1);
      repository.setExported(true);
      writeFileSync(`${repository.directory}/cgitrc`, 'hide=1\n');
    },
  });
  const { failures } = await project.run([HIDDEN], settings);
  assert.match(failures[0].message, /not in cgit's index, and is open at/);
});

test('a page that visitors still get from the cache is not hidden', async (t) => {
  const { settings } = await withCgitrc(t, (rc) => `cache-size=1000\ncache-scanrc-ttl=0\n${rc}`);
  const steps = [
    'admin creates repository a',
    'cgit shows repository a',
    'admin renames repository a to private/a',
    "cgit doesn't show repository a",
  ];
  await new Project(t).check([[steps, /older pages from the cache/]], {
    ...settings,
    ACL_TIMEOUT: '4',
  });
});

test('a repository that cgit cannot open is not shown', async (t) => {
  const { site, settings } = await withCgitrc(
    t,
    (rc) => `${rc}repo.url=lost.git\nrepo.path=/nonexistent\n`,
  );
  const project = new Project(t);
  await project.on({ it: () => rmSync(site.directoryOf('lost'), { recursive: true }) });
  const steps = ['admin creates repository lost', 'the test does it', 'cgit shows repository lost'];
  await project.check([[steps, /cannot read it.*Failed to open/]], {
    ...settings,
    ACL_EXACT_NAMES: '1',
  });
});

test('a repository whose path is guarded is still served if cgit takes it in a query', async (t) => {
  const server = await startServer(t);
  await server.ssh('create web');
  const served = async (guard) => {
    const front = await startWebServer(t, async ({ url }, response) => {
      if (guard.test(url)) return response.writeHead(403).end();
      const answer = await fetch(server.settings.ACL_CGIT_URL + url);
      response.writeHead(answer.status).end(await answer.text());
    });
    return new Cgit(front, new Session(10)).serves('web.git');
  };
  assert.deepEqual(
    [await served(/^\/web/), await served(/^\/web|url=web/), await served(/web/)],
    [true, true, false],
  );
});
