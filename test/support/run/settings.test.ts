import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { test } from 'node:test';
import { readSettings, SETTINGS } from '../../../support/run/settings';

for (const [GITHOST, user, host, port] of [
  ['git.example.com', 'git', 'git.example.com'],
  ['me@alias:2222', 'me', 'alias', '2222'],
  ['ssh://git@host:22/', 'git', 'host', '22'],
  ['::1', 'git', '::1'],
  ['[::1]:2222', 'git', '::1', '2222'],
  [' "host"\r', 'git', 'host'],
]) {
  test(`GITHOST=${JSON.stringify(GITHOST)}`, () => {
    assert.deepEqual(readSettings({ GITHOST }).address, { user, host, port, config: undefined });
  });
}

for (const [env, message] of [
  [{ GITHOST: '' }, /set but empty/],
  [{ GIT_HOST: 'a' }, /did you mean GITHOST/],
  [{ githost: 'a' }, /did you mean GITHOST/],
  [{ GITHOST: '-oProxyCommand=x' }, /must be a host/],
  [{ GITHOST: 'a:99999' }, /must be a host/],
  [{ GITHOST: 'a', GITANO_SERVER: 'b' }, /only one/],
  [{ GITHOST: 'a@b', GITANO: 'c' }, /only once/],
  [{ GITHOST: 'a', ACL_RULESET: '.' }, /for the sandbox/],
  [{ GITHOST: 'a', ACL_CGIT_URL: 'a/cgit' }, /a URL like/],
  [{ GITHOST: 'a', ACL_HTTP_URL: 'https://me:secret@a/' }, /no password/],
  [{ ACL_CGIT_URL: 'http://a' }, /GITHOST is not/],
  [{ ACL_SERVER: 'gitolite' }, /GITHOST is not/],
  [{ ACL_POLICY: 'simpel' }, /did you mean simple/],
  [{ ACL_RULESET: 'nowhere' }, /does not exist/],
  [{ ACL_TIMEOUT: '20s' }, /number of seconds/],
  [{ ACL_EXACT_NAMES: 'maybe' }, /must be one of/],
]) {
  test(`refuses ${JSON.stringify(env)}`, () => assert.throws(() => readSettings(env), { message }));
}

test('every setting is documented', () => {
  const page = readFileSync(`${__dirname}/../../../docs/settings.md`, 'utf8');
  assert.deepEqual(
    SETTINGS.filter((name) => !page.includes(`\`${name}\``)),
    [],
  );
});
