import { createHash } from 'node:crypto';

/** A valid ed25519 public key, always the same for a name. Nobody has its private half. */
export function publicKey(name) {
  const head = Buffer.from('\0\0\0\x0bssh-ed25519\0\0\0\x20');
  const blob = Buffer.concat([head, createHash('sha256').update(name).digest()]);
  return `ssh-ed25519 ${blob.toString('base64')} ${name}\n`;
}

/** Key files for a gitolite-admin checkout, such as `keydir('ann', 'laptop/bob')`. */
export const keydir = (...names) =>
  Object.fromEntries(names.map((name) => [`keydir/${name}.pub`, publicKey(name)]));
