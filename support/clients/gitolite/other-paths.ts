import { posix } from 'node:path';
import { keyHolder, type Files } from '../../../lib/gitolite/conf/statements';
import { Broken, quoting } from '../../errors';
import { OWN_CONF } from './checkout';
import { Expectations } from './expectation';

const DENIED_PATH = /FATAL: \S+ VREF\/NAME\/\S+ gitolite-admin (\S+) DENIED/;

/**
 * A rule on paths may refuse the suite's own files to someone who can make the same change in the
 * site's. That is a change to the key of `keyOf`, or else to a group. Throws Broken if so.
 */
export function checkOtherPaths(files: Files, said: string, keyOf?: string): void {
  const user = DENIED_PATH.exec(said)?.[1];
  if (!user) return;
  const conf = new Expectations(files);
  const folders = [...files.keys()].filter(keyHolder).map((path) => posix.dirname(path));
  const paths = keyOf
    ? ['keydir', ...folders].map((folder) => `${folder}/${keyOf}.pub`)
    : conf.statements.flatMap(({ file, subconf }) => (subconf || file === OWN_CONF ? [] : file));
  const expect = conf.of('gitolite-admin');
  const open = [...new Set(paths)].find((path) => expect(user, 'W', path).allowed);
  if (!open) return;
  const headline = `The rules refuse only the suite's own files in gitolite-admin. They let ${user} change ${open}, which would do the same, so this is no verdict.`;
  throw new Broken(quoting(headline, said));
}
