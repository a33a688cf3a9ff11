import { test } from 'node:test';
import { Project } from '../../rig/project';

test('a check reads only the latest evidence, of something that exists', async (t) => {
  const web = ['a user ann', 'admin creates repository web'];
  const refused = "ann can't create repository other";
  const notes = ['admin creates repository web', 'web has a file notes.txt that says "a<b"'];
  const get = (path) => `anonymous attempts request GET ${path}`;
  await new Project(t).check([
    [
      [
        ...web,
        'ann clones web',
        refused,
        'ann makes change to ann/a in web',
        'the attempt is refused',
      ],
      /old evidence/,
    ],
    [[...web, refused, 'a user bob', 'the attempt is refused'], /old evidence/],
    [[...web, refused, 'anonymous makes request GET /', 'the attempt is refused'], /old evidence/],
    [
      [...web, 'anonymous makes request GET /', refused, 'response doesn\'t match "other"'],
      /old evidence/,
    ],
    [
      [
        ...web,
        'ann attempts to create user bob',
        "user bob doesn't exist",
        'the attempt is refused',
        'attempt failed with error matching "may not"',
        "user bob can't access gitano",
      ],
    ],
    [[...web, refused, "ann can't clone other"], /never existed/],
    [[...web, refused, "cgit doesn't show repository other"], /never existed/],
    [[...web, "ann can't create user bob", "bob can't clone web"], /never existed/],
    [
      [...notes, get('/wbe.git/plain/notes.txt'), 'response doesn\'t match "a<b"'],
      /as a misspelt address would/,
    ],
    [
      [...notes, get('/web.git/plain/ntoes.txt'), 'response doesn\'t match "a<b"'],
      /as a misspelt address would/,
    ],
    [[...notes, get('/web.git/tree/notes.txt'), 'response doesn\'t match "a<b"'], /matches "a<b"/],
    [
      [...notes, get('/web.git/snapshot/master.tar.gz'), 'response doesn\'t match "a<b"'],
      /compressed/,
    ],
  ]);
});
