// Debian's Firefox, over WebDriver BiDi. Playwright sends commands that the ESR release lacks.
import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { on, once } from 'node:events';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { WebSocket } from 'undici';

/** Opens a file, and gives a function that evaluates an expression in it. */
export async function openInFirefox(t, path) {
  const home = mkdtempSync(join(tmpdir(), 'acl-firefox-'));
  // It reads one file, and is to look up no host.
  writeFileSync(join(home, 'user.js'), 'user_pref("network.dns.disabled", true);');
  const child = spawn(
    process.env.FIREFOX ?? 'firefox-esr',
    ['--headless', '--profile', home, '--remote-debugging-port', '0'],
    { env: { ...process.env, HOME: home }, stdio: ['ignore', 'ignore', 'pipe'] },
  );
  await once(child, 'spawn');
  const exit = once(child, 'exit');
  t.after(async () => {
    child.kill();
    await exit;
    rmSync(home, { recursive: true, force: true, maxRetries: 10 });
  });
  const address = await new Promise((resolve, reject) => {
    let said = '';
    child.stderr.on('data', (chunk) => {
      const found = /ws:\/\/\S+(?=\s)/.exec((said += chunk));
      if (found) resolve(found[0]);
    });
    void exit.then(() => reject(new Error(`Firefox ended: ${said}`)));
  });
  const socket = new WebSocket(`${address}/session`);
  await once(socket, 'open');
  const answers = on(socket, 'message');

  async function send(method, params) {
    socket.send(JSON.stringify({ id: 1, method, params }));
    const { type, result, message } = JSON.parse((await answers.next()).value[0].data);
    assert.equal(type, 'success', message);
    return result;
  }
  await send('session.new', { capabilities: {} });
  const { context } = await send('browsingContext.create', { type: 'tab' });
  const url = pathToFileURL(path).href;
  await send('browsingContext.navigate', { context, url, wait: 'complete' });
  return async function evaluate(expression) {
    const params = { expression, target: { context }, awaitPromise: true };
    const { result, exceptionDetails } = await send('script.evaluate', params);
    assert.equal(exceptionDetails?.text, undefined);
    return result.value;
  };
}
