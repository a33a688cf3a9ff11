// The reference is real Gitolite behind a real sshd.
import assert from 'node:assert/strict';
import { execFileSync, spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { test } from 'node:test';
import { readGitoliteCheckout } from '../../../lib/gitolite/checkout';
import { askAuthkeys } from '../../../lib/gitolite/engine/authkeys';
import { readKeys } from '../../../lib/gitolite/keys';
import { loginBy } from '../../../lib/model/keys';
import { startGitolite } from '../../rig/gitolite';
import { keydir, publicKey } from '../../rig/keys';
import { launch, temporaryFolder } from '../../rig/project';
import { unixUser } from '../../rig/sshd';

const keygen = (...args) => execFileSync('ssh-keygen', ['-q', ...args], { encoding: 'utf8' });
const OTHER = publicKey('other');

/** A file's path, how it is made from a key, what is said of it, and options for ssh-keygen. */
const TAKEN = [
  ['plain', (key) => key],
  ['crlf', (key) => key.replace('\n', '\r\n')],
  ['cr', (key) => key.replace('\n', '\r')],
  ['unended', (key) => key.trimEnd()],
  ['no-comment', (key) => key.replace(' test', '')],
  ['indented', (key) => ` \t${key}`],
  ['tabs', (key) => key.replaceAll(' ', '\t')],
  ['accent', (key) => key.replace('test', 'Zoë')],
  ['one-line', (key) => key.replace('\n', ` ${OTHER}`)],
  ['old/aside', (key) => key],
  ['.hidden/dot', (key) => key],
  ['host@build', (key) => key],
  ['mail@example.com', (key) => key],
  ['ecdsa', (key) => key, undefined, ['-t', 'ecdsa']],
  ['small', (key) => key, undefined, ['-t', 'rsa', '-b', '1024']],
  ['two', (key) => key + OTHER, /holds 2 keys, so Gitolite skips it/],
  ['blank-after', (key) => `${key}\n`, /blank line, so Gitolite skips it/],
  ['blank-before', (key) => `\r\n${key}`, /blank line/],
  ['titled', (key) => `# Mine\n${key}`, /a line besides its key/],
  ['options', (key) => `no-pty,from="127.0.0.1" ${key}`, /options .* sshd cannot read it/],
  ['private', (_, path) => readFileSync(path, 'utf8'), /private key, so Gitolite skips it/],
  ['_svc', (key) => key, /not a valid user name/],
  [
    'signed',
    (_, path) => keygen('-s', path, '-I', 'x', path) + readFileSync(`${path}-cert.pub`, 'utf8'),
    /certificate/,
  ],
];

const FATAL = [
  ['empty', () => '', /is empty/],
  ['newline', () => '\n', /is empty/],
  ['bom', (key) => `\uFEFF${key}`, /byte order mark/],
  ['utf-16', (key) => Buffer.from(`\uFEFF${key}`, 'utf16le'), /UTF-16/],
  ['putty', (_, path) => keygen('-e', '-f', path), /PuTTY/],
  ['cut', (key) => key.slice(0, 60), /cut short/],
  ['spaced', (key) => `${key.slice(0, 40)} ${key.slice(40)}`, /damaged/],
  ['wrapped', (key) => `${key.slice(0, 40)}\n${key.slice(40)}`, /several lines/],
  ['no-break', (key) => key.replace(' ', '\u00A0'), /not plain ASCII/],
  ['mistyped', (key) => key.replace('ed25519', 'rsa'), /damaged/],
  ['quoted', (key) => `"${key.trimEnd()}"\n`, /./],
  ['ann smith', (key) => key, /name that Gitolite does not allow/],
  ['zoë', (key) => key, /name that Gitolite does not allow/],
];

async function realServer(t, editRc) {
  const server = await startGitolite({ editRc });
  t.after(server.stop);
  const folder = temporaryFolder(t);
  let count = 0;
  return {
    /** Files a new key on the server. Gives its path there, its text as we read it, and its private half. */
    add(name, make, type = ['-t', 'ed25519']) {
      const [file, identity] = [`keydir/${name}.pub`, join(folder, String(count++))];
      keygen(...type, '-N', '', '-C', 'test', '-f', identity);
      const line = readFileSync(`${identity}.pub`, 'utf8');
      const path = join(server.home, '.gitolite', file);
      mkdirSync(dirname(path), { recursive: true });
      writeFileSync(path, make(line, identity), { mode: 0o600 });
      rmSync(`${identity}-cert.pub`, { force: true });
      const [text, remove] = [readFileSync(path, 'latin1'), () => rmSync(path)];
      return { file: Buffer.from(file).toString('latin1'), text, identity, line, remove };
    },
    apply: () => server.run('env', 'GL_REPO=gitolite-admin', 'gitolite', 'trigger', 'POST_COMPILE'),
    adminBase: join(server.home, '.gitolite'),
    rc: join(server.home, '.gitolite.rc'),
    async whoIs({ identity }) {
      const options = ['IdentitiesOnly=yes', `UserKnownHostsFile=${server.home}/known_hosts`];
      const { stdout, status } = await launch('ssh', [
        ...['-F', 'none', '-i', identity, '-p', String(server.sshd.port)],
        ...[...options, 'BatchMode=yes', 'KexAlgorithms=curve25519-sha256'].map(
          (one) => `-o${one}`,
        ),
        ...[`${unixUser}@127.0.0.1`, 'info', '-p', 'gitolite-admin'],
      ]);
      return status === 0 ? /^hello (\S+), /.exec(stdout)[1] : undefined;
    },
  };
}

const filesOf = (added) => new Map(added.map(({ file, text }) => [file, text]));
const holder = (keys, { line }) => loginBy(keys, line.split(' ')[1])?.user;

test('each key logs in as whom we say, and Gitolite dies on the files that we say', async (t) => {
  const server = await realServer(t);
  const added = TAKEN.map(([name, make, , type]) => server.add(name, make, type));
  const pat = server.add('pat', (key) => key);
  added.push(
    pat,
    server.add('abe', () => pat.line),
    server.add('z/aaron', () => pat.line),
  );
  server.apply();
  const keys = readKeys(filesOf(added));
  const problemOf = (name) => keys.find(({ file }) => file === `keydir/${name}.pub`).problem;
  for (const one of added) assert.equal(holder(keys, one), await server.whoIs(one), one.file);
  for (const [name, , said] of TAKEN) assert.match(problemOf(name) ?? '', said ?? /^$/, name);
  assert.match(problemOf('pat'), /same key as keydir\/abe.pub, so that key logs in as abe/);
  assert.ok(keys.every(({ isFatal }) => !isFatal));

  // What is read without Gitolite is what it would have taken, with the fingerprint of ssh-keygen.
  const plain = keys.filter(({ problem }) => !problem);
  const texts = plain.map(({ file }) => filesOf(added).get(file));
  assert.deepEqual([...new Set(askAuthkeys([], texts, {}).fates.values())], ['takes']);
  for (const [at, { key }] of plain.entries()) {
    const { stdout } = spawnSync('ssh-keygen', ['-l', '-f', '-'], { input: texts[at] });
    assert.equal(key.fingerprint, String(stdout).split(' ')[1]);
  }

  for (const one of added) one.remove();
  const fatal = FATAL.map(([name, make]) => {
    const one = server.add(name, make);
    assert.throws(server.apply, /FATAL/, name);
    one.remove();
    return one;
  });
  const read = readKeys(filesOf(fatal));
  for (const [at, [name, , said]] of FATAL.entries()) {
    const { isFatal, problem } = read.find(({ file }) => file === fatal[at].file);
    assert.ok(isFatal, name);
    assert.match(problem, said);
  }
});

test('with ssh-authkeys-split, a file may hold several keys', async (t) => {
  const server = await realServer(t, (rc) => rc.replace(/# ('ssh-authkeys-split',)/, '$1'));
  const added = ['pat', 'lee@home'].map((name) => server.add(name, (key) => `${OTHER}\n${key}`));
  server.apply();
  const keys = readKeys(filesOf(added), { gitoliteRc: server.rc });
  assert.deepEqual(
    added.map((one) => holder(keys, one)),
    ['pat', undefined],
  );
  for (const one of added) assert.equal(holder(keys, one), await server.whoIs(one));
});

test('a link in keydir is no key, and takes none from its owner', async (t) => {
  const server = await realServer(t);
  const pat = server.add('staff/pat', (key) => key);
  for (const name of ['abe', 'pat'])
    symlinkSync('staff/pat.pub', join(server.adminBase, `keydir/${name}.pub`));
  server.apply();
  const keys = readKeys(readGitoliteCheckout(server.adminBase));
  assert.deepEqual([holder(keys, pat), await server.whoIs(pat)], ['pat', 'pat']);
  assert.deepEqual(
    keys.flatMap(({ file, problem }) => (problem ? `${file}: ${problem}` : [])),
    ['keydir/abe.pub: it is a symbolic link, so Gitolite skips it'],
  );
});

test("a key file's name never reaches a shell", (t) => {
  const ran = join(temporaryFolder(t), 'ran');
  const names = [`a;touch ${ran};b`, `$(touch ${ran})`, `a\ntouch ${ran} |\nb`];
  const keys = readKeys(new Map(Object.entries(keydir(...names))));
  assert.deepEqual(
    keys.map(({ isFatal }) => isFatal),
    [true, true, true],
  );
  assert.ok(!existsSync(ran));
});

test('plain keys need no Gitolite, however many there are', () => {
  const files = keydir(...Array.from({ length: 2000 }, (_, n) => `user${n}`));
  const keys = readKeys(new Map(Object.entries(files)), { gitolite: '/nowhere' });
  assert.equal(keys.filter(({ problem }) => !problem).length, 2000);
});
