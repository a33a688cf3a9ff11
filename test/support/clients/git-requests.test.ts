import assert from 'node:assert/strict';
import { test } from 'node:test';
import { DUMB_READ } from '../../../support/clients/git-requests';
import { Broken } from '../../../support/errors';
import { Session } from '../../../support/tasks/session';
import { startWebServer } from '../../rig/server';

test('redirects that lead to no answer are no refusal', async (t) => {
  // /N/HEAD is N redirects away from an open repository.
  const base = await startWebServer(t, ({ url }, response) => {
    const left = Number(url.split('/')[1]);
    if (left === 0) response.end('ref: refs/heads/master\n');
    else response.writeHead(302, left > 0 ? { location: `/${left - 1}/HEAD` } : {}).end();
  });
  const opens = (name) => DUMB_READ.opens(new Session(5), `${base}/${name}`);
  assert.equal(await opens('3'), true);
  for (const name of ['4', 'nowhere']) await assert.rejects(opens(name), Broken);
});
