// Real sites' rules, which are not ours to ship. OTHER_SITES names the folder that holds them.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { test } from 'node:test';
import { projectSettings } from '../lib/gitano/sandbox/repository';
import { readAdminRef } from '../lib/gitano/sandbox/checkout';
import { Project } from './rig/project';
import { startServer } from './rig/server';

const sites = process.env.OTHER_SITES;

test("NetSurf's rules work as a repository's own", async (t) => {
  const rules = readFileSync(`${sites}/netsurf-repository/rules/main.lace`, 'utf8');
  const { status, output } = await new Project(t).run(
    [
      [
        'these people:\n| name | groups |\n| core | netsurf-core, netsurf-contrib |\n| helper | netsurf-contrib |\n| other | |',
        'a user owner',
        'admin creates repository hubbub for owner',
        `owner pushes these rules to hubbub:\n"""\n${rules}\n"""`,
        `the policy for hubbub is:
          | who    | force-push branch <who>/x | fast-forward branch master | create tag v1 | delete branch old | delete branch master |
          | core   | yes                       | yes                        | yes           | yes               | no                   |
          | helper | yes                       | no                         | no            | no                | no                   |
          | other  | no                        | no                         | no            | no                | no                   |`,
        'core attempts to delete branch master in hubbub',
        'attempt failed with error matching "Master is sacrosanct"',
      ],
    ],
    { ACL_POLICY: 'delegated' },
  );
  assert.equal(status, 0, output);
});

test('real project.conf files load, in both forms', () => {
  const owner = (name) =>
    projectSettings(readAdminRef(`${sites}/${name}-repository`)).get('project.owner');
  assert.deepEqual([owner('netsurf'), owner('obnam')], ['netsurf', 'liw']);
});

test("lint finds Trove's misspelt name, and the sandbox refuses to act on it", async (t) => {
  const { status, stdout } = await new Project(t).cli(['lint', `${sites}/trove-2012`]);
  assert.equal(status, 1);
  assert.equal(
    stdout.match(
      /(destroyrepo|remoteconfigchecks)\.lace:\d+:\d+: error: ct_admins is not defined; did you mean ct_admin\?/g,
    ).length,
    2,
  );
  const { ssh } = await startServer(t, `${sites}/trove-2012`);
  assert.match((await ssh('whoami')).stderr, /rules\/destroyrepo.lace:7:[^]*Not authorised/);
});
