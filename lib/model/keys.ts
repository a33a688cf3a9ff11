// Who can log in as whom, whatever the kind of server.

import { groupBy } from './lists';
import type { Key, Verdict } from './question';

export interface PublicKey {
  type: string;
  base64: string;
  /** As `ssh-keygen -l` prints it. */
  fingerprint: string;
  /** For RSA. */
  bits?: number;
}

/** What is wrong with a key file, as in "it ...", and what to do about it. */
export interface Flaw {
  what: string;
  cure: string;
}

/** A key file, and what the server makes of it. */
export interface KeyFile extends Omit<Key, 'fingerprint'> {
  /** Whom it is filed under. */
  user: string;
  /** What sshd is given, if it can read that. */
  key?: PublicKey;
  /** What to do about its problem. */
  cure?: string;
  /** The server stops at it, and changes no key at all. */
  isFatal?: boolean;
  /** An earlier file with the same key. */
  copyOf?: KeyFile;
}

/** `effect` is what the server does about it, such as `Gitolite skips it`. */
export const flawed = (one: KeyFile, { what, cure }: Flaw, effect: string): KeyFile => ({
  ...one,
  problem: `it ${what}, so ${effect}`,
  cure,
});

export const NEW_KEY = 'have its owner make a new one, with ssh-keygen -t ed25519';
export const DSA = { what: 'holds a DSA key', cure: NEW_KEY };

/** Why a stock sshd lets nobody in with a key that it can read. */
function refusalOf({ type }: PublicKey): Flaw | undefined {
  if (type.includes('-cert-'))
    return { what: 'holds a certificate', cure: 'use the key that was signed, in its place' };
  return type === 'ssh-dss' ? DSA : undefined;
}

/** What sshd makes of the files, given in the order of its authorized_keys: the first match wins. */
export function throughSshd(files: KeyFile[]): KeyFile[] {
  const firsts = new Map<string, KeyFile>();
  return files.map((one) => {
    if (!one.key) return one;
    const [refusal, first] = [refusalOf(one.key), firsts.get(one.key.fingerprint)];
    if (refusal) return flawed(one, refusal, 'sshd refuses it');
    if (!first) firsts.set(one.key.fingerprint, one);
    if (!first || (first.user === one.user && first.tag === one.tag))
      return { ...one, copyOf: first };
    const what = `holds the same key as ${first.file}`;
    const cure = 'give each a key of its own, or remove one of the files';
    const winner = first.user === one.user ? `the tag ${first.tag}` : first.user;
    const effect = `that key logs in as ${winner}, which comes first`;
    return flawed({ ...one, copyOf: first }, { what, cure }, effect);
  });
}

/** For `Person.keys`. */
export function keysByUser(files: KeyFile[]): Map<string, Key[]> {
  const asKey = ({ file, user, key, tag, problem, copyOf }: KeyFile): Key => ({
    file,
    ...(key && { fingerprint: key.fingerprint }),
    ...(tag !== undefined && { tag }),
    ...(problem && { problem }),
    ...(copyOf && copyOf.user !== user && { logsInAs: copyOf.user }),
  });
  return new Map(groupBy(files, ({ user }) => user).map((own) => [own[0].user, own.map(asKey)]));
}

/** Why none of a person's keys lets them in. Someone with no key file is taken to have a key elsewhere. */
export function whyLockedOut(keys: Key[] = []): string | undefined {
  if (keys.length === 0 || keys.some(({ problem }) => !problem)) return undefined;
  return keys.map(({ file, problem }) => `${file}: ${problem}`).join('; ');
}

export const NO_WORKING_KEY = 'no working key';

/** The verdict on all that such a person tries. */
export function lockedOutVerdict(keys?: Key[]): Verdict | undefined {
  const reason = whyLockedOut(keys);
  return reason ? { allowed: false, decidedBy: NO_WORKING_KEY, reason } : undefined;
}

/** The file by which a key, in base64, logs in. */
export const loginBy = (files: KeyFile[], base64: string): KeyFile | undefined =>
  files.find(({ key, problem }) => key?.base64 === base64 && !problem);
