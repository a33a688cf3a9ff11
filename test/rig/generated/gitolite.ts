// Random Gitolite sites, with wild repositories, roles, file rules and git's settings.

import fc from 'fast-check';
import { publicKey } from '../keys';
import { one } from './claims';

const line = (...parts) => fc.tuple(...parts).map((words) => words.join(' '));
const lines = (item, minLength, maxLength) =>
  fc.array(item, { minLength, maxLength }).map((all) => all.join('\n'));

const who = one(
  'ann',
  'bob',
  '@devs',
  '@devs',
  '@ops',
  '@ops',
  '@all',
  'CREATOR',
  'READERS',
  'WRITERS',
);
const refex = one(
  '',
  '',
  'master',
  'release/',
  'dev/',
  'USER/',
  'refs/tags/',
  'refs/heads/',
  '(?i)RELEASE',
);

const rule = fc.oneof(
  { weight: 2, arbitrary: line(one('    R ='), fc.oneof(who, who, one('daemon', 'gitweb'))) },
  {
    weight: 8,
    arbitrary: line(
      one('    -', '    RW', '    RW', '    RW+', '    RW+', '    RWC', '    RWCD', '    RW+D'),
      refex,
      one('='),
      who,
    ),
  },
  {
    weight: 2,
    arbitrary: line(
      one(
        '    - VREF/NAME/deploy/',
        '    RW VREF/NAME/docs/',
        '    - VREF/NAME/',
        '    - refs/replace/',
      ),
      one('='),
      who,
    ),
  },
  one(
    '    option deny-rules = 1',
    '    config receive.denyNonFastForwards = true',
    '    config receive.denyDeletes = true',
    '    config core.useReplaceRefs = false',
  ),
);

const paragraph = (names) => line(one('repo'), one(...names), one('\n'), lines(rule, 1, 4));

const conf = fc
  .tuple(
    one('@devs = ann', '@devs = ann bob'),
    one('@ops = bob', '@ops = bob @devs', '@ops = ann'),
    one('repo gitolite-admin\n    RW+ = boss\nrepo shop lib/a\n    RW+ = boss\n    R = @devs @ops'),
    line(
      one('repo w/CREATOR/..*\n    C ='),
      one('@all', '@devs'),
      one('\n    RW = CREATOR\n    R = READERS', '\n    RW = WRITERS\n    R = READERS'),
    ),
    line(one('repo pub/..*\n    C ='), one('@ops', 'ann')),
    lines(
      paragraph([
        'shop',
        'shop',
        'lib/.*',
        'w/CREATOR/..*',
        'w/CREATOR/..*',
        'pub/..*',
        'pub/..*',
        '@all',
      ]),
      3,
      6,
    ),
  )
  .map((parts) => `${parts.join('\n')}\n`);

/** Each is the files of a checkout. */
export const gitoliteSites = conf.map(
  (text) =>
    new Map([
      ['conf/gitolite.conf', text],
      ...['boss', 'ann', 'bob'].map((name): [string, string] => [
        `keydir/${name}.pub`,
        publicKey(name),
      ]),
    ]),
);
