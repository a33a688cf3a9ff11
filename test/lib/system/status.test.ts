import assert from 'node:assert/strict';
import { test } from 'node:test';
import { withStatus } from '../../../lib/system/status';

test('quick work says nothing, and slow work says its latest, whether it computes or waits', async (t) => {
  let now = 0;
  t.mock.method(performance, 'now', () => now);
  t.mock.timers.enable({ apis: ['setInterval'] });
  const { mock } = t.mock.method(process.stderr, 'write', () => true);
  function wait(ms) {
    now += ms;
    t.mock.timers.tick(ms);
  }
  await withStatus('first', async (status) => {
    wait(1000);
    status('quick');
    now += 5000;
    status('computing');
    status('waiting');
    wait(5000);
  });
  wait(5000);
  const lines = mock.calls
    .map((call) => call.arguments[0])
    .filter((text) => !/Experimental/.test(text));
  assert.deepEqual(lines, ['computing\n', 'waiting\n']);
});
