// Reads an ssh public key as sshd does, and says what is wrong with a file that should hold one.
/* eslint-disable @typescript-eslint/no-require-imports -- ssh2 is slow to load, and few keys need it */
import { createHash, createPublicKey } from 'node:crypto';
import { DSA, NEW_KEY, type Flaw, type PublicKey } from '../../model/keys';
import { cached } from '../../model/lists';
import { outputOf } from '../../system/child';

const LINE = /^[ \t]*([\w@.-]+)[ \t]+([A-Za-z0-9+/]+=*)(?![^ \t\r\n])/;
const KEY_START = /(?:ssh-(?:rsa|dss|ed25519)|ecdsa-sha2-\w+|sk-[\w@.-]+)\s+AAAA/g;
const ED25519 = /^ssh-ed25519 AAAAC3NzaC1lZDI1NTE5AAAAI[A-P][A-Za-z0-9+/]{42}$/;
/** The sizes of RSA key that OpenSSH reads. */
const RSA_BITS = { least: 1024, most: 16384 };
const known = new Map<string, PublicKey | undefined>();

/** The key that sshd finds at the start of a text, if it finds one. */
export function readPublicKey(text: string): PublicKey | undefined {
  const [, type, base64] = LINE.exec(text) ?? [];
  if (!type || !base64) return undefined;
  return cached(known, `${type} ${base64}`, () => {
    const blob = Buffer.from(base64, 'base64');
    const read = plainSize(type, base64) ?? askSshKeygen(type, base64);
    const hash = createHash('sha256').update(blob).digest('base64').replace(/=$/, '');
    return read && { type, base64, fingerprint: `SHA256:${hash}`, ...read };
  });
}

/** Reads a key that is beyond doubt without starting a program, as a site may have thousands. */
function plainSize(type: string, base64: string): Pick<PublicKey, 'bits'> | undefined {
  // Any 32 bytes will do for one of these.
  if (ED25519.test(`${type} ${base64}`)) return {};
  if (!/^(ssh-rsa|ecdsa-sha2-\w+)$/.test(type)) return undefined;
  try {
    const key = (require('ssh2') as typeof import('ssh2')).utils.parseKey(`${type} ${base64}`);
    if (key instanceof Error || key.getPublicSSH().toString('base64') !== base64) return undefined;
    const bits = createPublicKey(key.getPublicPEM()).asymmetricKeyDetails?.modulusLength;
    if (type !== 'ssh-rsa') return {};
    return bits && bits >= RSA_BITS.least && bits <= RSA_BITS.most ? { bits } : undefined;
  } catch {
    return undefined;
  }
}

/** One key can be written in several ways, so the fingerprint is ssh-keygen's too. */
function askSshKeygen(type: string, base64: string): Partial<PublicKey> | undefined {
  try {
    const env = { PATH: process.env.PATH };
    const said = outputOf('ssh-keygen', ['-l', '-f', '-'], env, `${type} ${base64}\n`);
    const [bits, fingerprint] = said.split(' ');
    return { fingerprint, ...(said.endsWith('(RSA)') && { bits: Number(bits) }) };
  } catch (error) {
    if ((error as { exitCode?: number }).exitCode !== undefined) return undefined;
    throw new Error('Could not run ssh-keygen, to read a key. Is OpenSSH installed?', {
      cause: error,
    });
  }
}

const COPY_AGAIN = "copy its owner's .pub file again, unchanged";
/** For a text that is not one key alone on one line. */
export function flawOf(text: string): Flaw {
  const flaw = (what: string, cure: string): Flaw => ({ what, cure });
  const lines = text.replace(/\n$/, '').split('\n');
  const starts = [...text.matchAll(KEY_START)].map(({ index }) => index);
  if (/PRIVATE KEY|^PuTTY-User-Key-File/m.test(text.replaceAll('\0', '')))
    return flaw('holds a private key', `remove it, and as it is no longer secret, ${NEW_KEY}`);
  if (/^\uFEFF?\s*$/.test(text)) return flaw('is empty', `${COPY_AGAIN}, or remove this one`);
  if (text.includes('\0'))
    return flaw('is in UTF-16, or is not text', 'save it as plain ASCII, or remove it');
  if (text.includes('BEGIN SSH2 PUBLIC KEY'))
    return flaw("is in PuTTY's format", 'convert it with ssh-keygen -i -f');
  if (/BEGIN (RSA )?PUBLIC KEY/.test(text))
    return flaw('is in PEM format', 'convert it with ssh-keygen -i -m PKCS8 -f');
  if (text.startsWith('\uFEFF'))
    return flaw('begins with a byte order mark (BOM)', 'save it as plain ASCII');
  if (starts.length > 1)
    return flaw(`holds ${starts.length} keys`, 'put each key in a file of its own');
  if (lines.length > 1) {
    if (lines.some((line) => !line.trim())) return flaw('has a blank line', 'remove that line');
    return lines.some(readPublicKey)
      ? flaw('has a line besides its key', 'leave only the line that has the key')
      : flaw('has a key that is broken over several lines', COPY_AGAIN);
  }
  // OpenSSH 10 and later cannot read one at all.
  if (text.startsWith('ssh-dss ')) return DSA;
  if (starts[0] && readPublicKey(text.slice(starts[0])))
    return flaw('has options or other text in front of its key', 'remove all before the key type');
  if (/[^\t\r\n -~]/.test(text.split(' ', 2).join(' ')))
    return flaw('has a character in its key that is not plain ASCII', COPY_AGAIN);
  return starts.length > 0
    ? flaw('has a key that is cut short, damaged or too small', COPY_AGAIN)
    : flaw('holds no OpenSSH public key', COPY_AGAIN);
}
