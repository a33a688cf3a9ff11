import { test } from 'node:test';
import { Project } from '../../rig/project';

// Each rule opens one way, in the repository that it is named after.
const HOLES = {
  annotated: ['[newtype exact tag]', 'create tag v1', 'as an annotated tag'],
  blob: ['[newtaggedtype exact blob]', 'create ref refs/keys/a', 'as a tag of a blob'],
  signed: ['[newsigned exact yes]', 'fast-forward branch master', 'as a signed commit'],
  old: ['[oldtype exact tag]', 'delete tag v1', 'where it held an annotated tag'],
  doc: ['[treediff/targets prefix doc/]', 'fast-forward branch master', 'changing doc/file.txt'],
  second: [
    '[treediff/added pcre "^(lib|man)/\\\\w+[.]1$"] ![treediff/targets prefix lib]',
    'force-push branch a',
    'changing man/x.1',
  ],
  own: ['[target_tree pattern ^home/${user}/%d+$]', 'create branch a', 'changing home/ann/1'],
  removal: ['[treediff/deleted exact TODO]', 'fast-forward branch master', 'removing TODO'],
};

test('"can\'t" tries every way that the rules single out, and names the one that got through', async (t) => {
  const project = new Project(t);
  const scene = (name) => ['a user ann', `admin creates repository ${name}`];
  // With all the rules on one site, every case would try every other's ways.
  const withRule = (name, rule) => [
    ...scene(name),
    `admin puts these rules ahead of the site's:\n"""\nallow "A hole" [ref prefix refs/] ${rule}\n"""`,
  ];
  await project.check([
    ...Object.entries(HOLES).map(([name, [rule, action, way]]) => [
      [...withRule(name, rule), `ann can't ${action} in ${name}`],
      new RegExp(`in ${name}, ${way}: expected a refusal[^]*"A hole"`),
    ]),
    [
      [
        ...withRule('a', '[treediff/deleted exact TODO] [ref exact refs/heads/other]'),
        'a has a commit on master',
        'admin clones a',
        "ann can't fast-forward branch master in a",
        'admin makes change to master in a',
        'admin can push master in a',
      ],
    ],
    [
      [
        ...withRule('a', '[newtype exact tag]'),
        'ann can create tag v1 in a',
        'ann can fast-forward tag v1 in a',
      ],
    ],
    [[...scene('a'), "ann can't create branch refs/heads/ann/fix in a"], /the server allowed it/],
    [[...scene('a'), "ann can't create branch refs/tags/v1 in a"], /not the full name of a branch/],
    [[...scene('a'), "ann can't create ref master in a"], /not the full name of a ref/],
    // Gitano makes this ref anew when it is deleted, so the push would be a force-push.
    [[...scene('a'), "ann can't create ref refs/gitano/admin in a"], /tried another move/],
    [[...scene('a'), "ann can't push a over ssh"], /to refs\/heads\/ann\//],
    [
      [
        ...scene('a'),
        `admin puts these rules ahead of the site's:\n"""\nallow "In" [operation exact write]\nallow "A hole" [ref pcre ^refs/drop/]\n"""`,
        "anonymous can't push a using http",
      ],
      /to refs\/drop\/topic: expected a refusal/,
    ],
    [
      [
        ...scene('a'),
        `admin puts these rules ahead of the site's:\n"""\nallow "A hole" [key exact project.head]\n"""`,
        "ann can't configure a",
      ],
      /setting project.head/,
    ],
  ]);
});
