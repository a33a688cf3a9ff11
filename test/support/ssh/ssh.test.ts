import assert from 'node:assert/strict';
import { test } from 'node:test';
import { setTimeout as sleep } from 'node:timers/promises';
import { Session } from '../../../support/tasks/session';
import { Ssh } from '../../../support/ssh/ssh';
import { Busy } from '../../../support/errors';

/** A server with room for so many sessions, whose one command takes as many milliseconds as it says. */
function serverWithRoom(room) {
  const connection = {
    async open(command) {
      if (room === 0) throw new Busy('No room');
      room--;
      const ended = sleep(Number(command)).then(() => {
        room++;
        return { status: 0, stderr: '' };
      });
      return { ended };
    },
  };
  const ssh = () => new Ssh('admin', connection, new Session(30));
  return async (ms) => (await ssh().use([String(ms)], ({ ended }) => ended)).status;
}

test('a command waits its turn, however long our own hold every session', async () => {
  const run = serverWithRoom(1);
  const longerThanAllRetries = 2500;
  assert.deepEqual(await Promise.all([longerThanAllRetries, 1, 1, 1].map(run)), [0, 0, 0, 0]);
});

test('a server that never has room fails the command', async () => {
  await assert.rejects(serverWithRoom(0)(1), /No room/);
});
