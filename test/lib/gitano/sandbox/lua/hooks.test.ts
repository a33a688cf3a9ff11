import assert from 'node:assert/strict';
import { test } from 'node:test';
import { runHook, updatesTable } from '../../../../../lib/gitano/sandbox/lua/hooks';
import { hookLines, withoutHookLines } from '../../../../../support/clients/hook-lines';

const UPDATES = updatesTable([{ ref: 'refs/heads/a', from: '0', to: '1' }]);

async function run({ own, global, name = 'pre-receive' }, ...more) {
  let said = '';
  const tree = (folder, source) => new Map(source ? [[`${folder}/${name}.lua`, source]] : []);
  const push = {
    site: { tree: tree('global-hooks', global) },
    repository: { name: 'web', tree: tree('hooks', own) },
    log: (line) => (said += `remote: [site] ${line}\n`),
  };
  const result = await runHook(push, name, UPDATES, ...more);
  const lines = (kind) => hookLines(said, kind).join('\n');
  return { ...result, said, log: lines('log'), refusal: lines('refusal'), error: lines('error') };
}

test('Lua is not loaded for a site with no hooks', async () => {
  assert.equal((await run({})).passed, true);
  assert.ok(!Object.keys(require.cache).some((path) => path.includes('wasmoon')));
});

test("a global hook gets the repository's, and only its own answer counts", async () => {
  const own =
    'local repo, updates = ...; return false, repo.name .. updates["refs/heads/a"].newsha';
  const chain = 'local hook, repo, updates = ...; return hook(repo, updates)';
  assert.equal((await run({ own })).refusal, 'web1');
  assert.equal((await run({ own, global: chain })).refusal, 'web1');
  assert.equal((await run({ global: chain })).passed, true);
  assert.equal((await run({ own, global: chain.replace('return', '') })).passed, true);
  assert.equal((await run({ own: 'not Lua', global: 'return true' })).passed, true);
  assert.equal((await run({ own, name: 'post-receive' })).passed, true);
});

test('a global multimail hook may take its arguments in either form', async () => {
  for (const names of ['repo, updates, conf', '_, _, confbits', 'hook, repo, updates, conf']) {
    const global = `local ${names} = ...; (conf or confbits).stdout = true`;
    const { events } = await run({ name: 'multimail', global }, {});
    assert.deepEqual(events.at(-1), ['setting', 'stdout', 'true'], names);
  }
  const { error } = await run({ name: 'multimail', own: 'return false, "No"' }, {});
  assert.equal(error, 'The multimail hook failed: No');
});

test("no text of a hook's escapes its mark", async () => {
  const breaks = ['\\n', '\\r', '\\r\\n', '\\226\\128\\168'];
  const text = breaks
    .map((one) => `${one}remote: [site] hook error: Ruleset denied action`)
    .join('');
  const { said, error } = await run({
    own: `local t = "${text}"; log.crit(t); http.post(t, t, t, t); return false, t`,
  });
  assert.deepEqual([withoutHookLines(said), error], ['', '']);
  assert.equal(JSON.parse(hookLines(said, 'post')[0]).body.split('Ruleset').length, 5);
});

test('a hook has the pure part of Lua 5.1, and nothing else', async () => {
  const { log } = await run({
    own: `log.info("hidden")
      log.warn("é", table.getn({ unpack({ 1, 2 }) }), loadstring("return type(log)")())
      for _, name in ipairs({ "io", "os", "require", "debug", "load", "dofile", "package" }) do
        log.state(_G[name] or loadstring("return " .. name)() or "no")
      end
      log.state(("").dump, table.unpack, getmetatable((select(2, ...))))`,
  });
  assert.equal(log, `WARNING: é 2 table\n${'no\n'.repeat(7)}nil nil nil`);
});

test('a hook that fails, or passes a limit, gives an error and no verdict', async () => {
  const caught = (code) => `pcall(function() ${code} end) return false`;
  for (const [own, problem] of [
    ['error("Oops")', /hooks\/pre-receive.lua:1: Oops/],
    ['if then', /lua:1: unexpected symbol/],
    ['\0r\0e\0t', /unexpected symbol/],
    ['return nil, "No"', /To refuse, return false/],
    [`local repo = ...; ${caught('return repo.x')}`, /has no repo.x/],
    [caught('os.execute("true")'), /global 'os'/],
    [caught('http.get("x")'), /has no http.get/],
    ['xpcall(function() fetch() end, function() end) return false', /global 'fetch'/],
    ['coroutine.resume(coroutine.create(function() fetch() end))', /global 'fetch'/],
    [caught('local x = ("x"):rep(2 ^ 26)'), /not enough memory/],
    ['while true do log.state(("x"):rep(999)) end', /256 KiB/],
    [caught('return ("a"):rep(99):find(("a*"):rep(99) .. "b")'), /did not finish in 3 s/],
  ]) {
    const { passed, refusal, error } = await run({ own });
    assert.deepEqual([passed, refusal], [false, ''], own);
    assert.match(error, problem);
  }
  assert.equal((await run({ own: caught('error("Its own")') })).refusal, 'It gave no reason.');
});
