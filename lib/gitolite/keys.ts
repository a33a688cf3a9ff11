// Who can log in to Gitolite as whom. It starts a program for each key, so it is asked only about doubtful ones.
import { posix } from 'node:path';
import { flawed, keysByUser, throughSshd, type KeyFile } from '../model/keys';
import { unique } from '../model/lists';
import type { Key } from '../model/question';
import { flawOf, readPublicKey } from '../sandbox/doors/public-key';
import { textOf } from '../system/bytes';
import { LINKED_KEY } from './checkout';
import { keyHolder, type Files } from './conf/statements';
import { askAuthkeys, type Answers, type Fate } from './engine/authkeys';
import type { GitoliteOptions } from './engine/home';

type Written = KeyFile & { text: string };

const PLAIN_PATH = /^[-\w.@/+]+$/;
const PLAIN_USER = /^[a-z\d][-\w.@+]*$/i;
const EFFECTS: Record<Fate, string> = {
  takes: 'sshd cannot read it',
  skips: 'Gitolite skips it',
  dies: 'Gitolite stops at it',
};
const LINK = { what: 'is a symbolic link', cure: 'commit the key itself in its place' };

const hasPlainName = ({ file, user }: KeyFile): boolean =>
  PLAIN_PATH.test(file) && PLAIN_USER.test(user);
const isPlainKey = (text: string): boolean =>
  /^[^\n\0]*\n?$/.test(text) && readPublicKey(text) !== undefined;

/** Every key file and whom it is filed under, whether or not it works. */
export const listKeys = (files: Files): KeyFile[] =>
  [...files.keys()].sort().flatMap((file) => {
    const user = keyHolder(file);
    return user === undefined ? [] : { file, user };
  });

/** Every key file, in the order in which sshd meets them on a server that sorts names by their bytes. */
export function readKeys(files: Files, options: GitoliteOptions = {}): KeyFile[] {
  const all = listKeys(files).map((one): Written => ({ ...one, text: files.get(one.file) ?? '' }));
  const written = all.filter(({ text }) => text !== LINKED_KEY);
  const oddNames = written.filter((one) => !hasPlainName(one));
  const oddTexts = unique(written.map(({ text }) => text)).filter((text) => !isPlainKey(text));
  const answers: Answers =
    oddNames.length + oddTexts.length === 0
      ? { splits: false, names: new Map(), fates: new Map() }
      : askAuthkeys(
          oddNames.map(({ file, user }) => [file, user]),
          oddTexts,
          options,
        );
  const judged = (answers.splits ? split(written) : written).map((one) => judge(one, answers));
  // Where folders are groups, a link puts someone who has a key in one more.
  const holders = new Set(written.map(({ user }) => user));
  const links = all.filter(({ user }) => !holders.has(user));
  return [
    ...throughSshd(judged),
    ...links.map(({ file, user }) => flawed({ file, user }, LINK, EFFECTS.skips)),
  ];
}

/** For `Person.keys`. A conf may name `pat@build`, whose file does not let them in as that. */
export function keysByName(keys: KeyFile[]): Map<string, Key[]> {
  const misread = keys.flatMap(({ file, user }) => {
    const name = posix.basename(file, '.pub');
    return name === user ? [] : { file, user: name, problem: `Gitolite reads it as ${user}'s` };
  });
  return new Map([...keysByUser(misread), ...keysByUser(keys)]);
}

function judge({ text, ...one }: Written, { names, fates }: Answers): KeyFile {
  const { isPathAllowed = true, isUserAllowed = true } = names.get(one.file) ?? {};
  if (!isPathAllowed) {
    const cure = 'rename it, with only ASCII letters, digits and . _ - + @';
    const flaw = { what: 'has a name that Gitolite does not allow', cure };
    return flawed({ ...one, isFatal: true }, flaw, EFFECTS.dies);
  }
  const fate = fates.get(text) ?? 'takes';
  const key = fate === 'takes' ? readPublicKey(text) : undefined;
  if (!key)
    return flawed({ ...one, isFatal: fate === 'dies' }, flawOf(textOf(text)), EFFECTS[fate]);
  if (isUserAllowed) return { ...one, key };
  const cure = 'rename it, to begin with a letter or a digit';
  const flaw = { what: `is for "${one.user}", which is not a valid user name`, cure };
  return flawed({ ...one, key }, flaw, 'Gitolite refuses whoever logs in with it');
}

/** As ssh-authkeys-split does: the whole lines of a longer file go to keydir/__split_keys__/. */
function split(written: Written[]): Written[] {
  const placed = written.flatMap((one): [place: string, Written][] => {
    const [name, lines] = [posix.basename(one.file, '.pub'), one.text.split('\n').slice(0, -1)];
    const keys = lines.length < 2 || name.includes('@') ? [] : lines.filter(readPublicKey);
    if (keys.length === 0) return [[one.file, one]];
    return keys.map((text, at) => [`keydir/__split_keys__/${name}@${at}`, { ...one, text }]);
  });
  return placed.sort(([a], [b]) => (a < b ? -1 : 1)).map(([, one]) => one);
}
