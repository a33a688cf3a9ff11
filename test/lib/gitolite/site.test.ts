// What is easy to miss in a Gitolite conf, in `diff` and in claims about sets.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { differenceOf, withSite } from '../../../lib/cli/versions';
import { changesAsText } from '../../../lib/cli/views/changes';
import { judge } from '../../../lib/model/judge';
import { parseNames, parsePeople, parseRefs, parseRepositories } from '../../../lib/model/sets';
import { gitolite } from '../../rig/checkouts';
import { keydir } from '../../rig/keys';
import { Project } from '../../rig/project';

const text = async (older, newer) =>
  changesAsText({ ...(await differenceOf(older, newer)), notes: [] }, 300);
const WILD = 'repo w/..*\n C = ann\n';

for (const [title, older, newer, wanted] of [
  [
    'a second public door',
    'repo a\n R = ann\n desc = "A"',
    'repo a\n R = ann daemon\n desc = "A"',
    /^\+ anonymous can now read.*over git/,
  ],
  [
    'a public door for another',
    'repo a\n R = daemon',
    'repo a\n R = gitweb',
    /^\+ anonymous can now read.*on cgit[^]*^- anonymous can no longer read.*over git/m,
  ],
  [
    'someone with two roles',
    `${WILD} - master = READERS\n RW = WRITERS`,
    `${WILD} RW = WRITERS\n - master = READERS`,
    /can now .*master.*\n.*READERS and WRITERS/,
  ],
  [
    'wild repositories that can no longer be created',
    'repo w/CREATOR/..*\n RW = CREATOR\nrepo a\n R = ann',
    'repo w/CREATOR/..*\n RW+ = CREATOR\nrepo a\n R = ann',
    /ann.* can now .*force-push/,
  ],
  [
    'a force-push that holds a merge',
    'repo a\n RWM dev$ = ann\n RW+ dev$ = ann',
    'repo a\n RW+M dev$ = ann',
    /^\+ ann can now push merges \(branch dev\)[^]*now .*, force-push/,
  ],
  [
    'a name that goes on after CREATOR',
    'repo u/CREATOR..*\n RW = CREATOR\nrepo a\n R = ann',
    'repo u/CREATOR..*\n C = ann\n RW = CREATOR\nrepo a\n R = ann',
    /^\+ ann can now .*create repository/,
  ],
])
  test(`diff shows ${title}`, async () =>
    assert.match(await text(gitolite(older), gitolite(newer)), wanted));

test('diff shows a key under the name of a public door', async () => {
  const conf = 'repo a\n RW = @all';
  assert.match(
    await text(gitolite(conf), gitolite(conf, keydir('gitweb'))),
    /now logs in as gitweb/,
  );
});

const CLAIMS = `@qa = quinn
repo wild/..*
  C = ann qa
  RW+ = CREATOR
  R = @qa
repo tags
  RW refs/tags/v[0-9]{,2}q = ann
repo paths
  RW = ann
  RW VREF/NAME/a/|VREF/NAME/b/ = ann
  - VREF/NAME/ = ann
repo barred
  - = quinn
  RW = @all
repo unhooked
  RW = ann
  - VREF/NAME/ = ann
  config core.hooksPath = /nowhere`;

test('claims that turn on one corner of a conf', (t) =>
  withSite(gitolite(CLAIMS), undefined, async (site) => {
    const tags = { ref: { sort: 'ref', set: parseRefs('any tag') } };
    const paths = (text) => ({ path: { sort: 'path', set: parseNames(text) } });
    for (const [people, can, action, repositories, args, wanted] of [
      ['ann', true, 'read', 'wild/*', {}, /^ann in wild.* made by qa/],
      ['its creator', true, 'create', 'wild/*', tags, /^$/],
      ['ann', false, 'create', 'tags', tags, /refs\/tags\/vq/],
      ['ann', false, 'edit-file', 'paths', paths('* except a/* and VREF/*'), / b\//],
      ['everyone', true, 'edit-file', 'barred', paths('docs/*'), /^quinn in/],
      ['ann', false, 'edit-file', 'unhooked', paths('*'), /^ann in/],
    ])
      await t.test(`${people} ${action} ${repositories}`, async () => {
        const { against, openInDoubt } = await judge(site, {
          people: parsePeople(people),
          can,
          action,
          arguments: args,
          repositories: parseRepositories(repositories),
          scope: 'open',
        });
        const words = ({ question: { person, repository }, arguments: { ref, path } }) =>
          `${person.name} in ${repository.name} made by ${repository.creator} ${ref ?? path}`;
        assert.match([...against, ...openInDoubt].map(words).join('\n'), wanted);
      });
  }));

test("in a sandbox, a public door's name is a person only with a key", (t) => {
  const project = new Project(t, {
    ...keydir('ann', 'daemon'),
    'conf/gitolite.conf':
      'repo a\n RW = daemon\n R = visitor\nrepo b\n R = ann daemon\n - = visitor\n R = @all\n option deny-rules = 1\n',
    rc: "%RC = (HTTP_ANON_USER => 'visitor', ENABLE => [qw(info)]); 1;",
  });
  return project.check(
    [['no one can start a push to a', /untrue: daemon can/], ['everyone can clone b']],
    { ACL_RULESET: project.folder, ACL_GITOLITE_RC: project.path('rc') },
  );
});
