// An embedded Lua, new for each call, and limited in time and memory.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { unescape } from 'node:querystring';
import { runInNewContext } from 'node:vm';

const SECONDS = 3;
const MEBIBYTES = 32;

export type HookEvent = [
  kind: 'run' | 'log' | 'post' | 'refusal' | 'error' | 'update' | 'setting',
  ...fields: string[],
];

/** Gives runtime.lua a copy of `call`, and reports what happened, in order. */
export async function runLua(call: object): Promise<HookEvent[]> {
  // eslint-disable-next-line @typescript-eslint/no-require-imports -- most sites have no hooks
  const { LuaFactory } = require('wasmoon') as typeof import('wasmoon');
  // The engine is never closed: that would run a hook's finalisers, outside the time limit.
  const { global: lua } = await new LuaFactory().createEngine({
    enableProxy: false,
    traceAllocations: true,
  });
  const events: HookEvent[] = [];
  lua.loadString(readFileSync(join(__dirname, 'runtime.lua'), 'utf8'), '=sandbox');
  lua.pushValue(call);
  lua.pushValue((line: string) => void events.push(line.split('\t').map(unescape) as HookEvent));
  lua.setMemoryMax(MEBIBYTES * 2 ** 20);
  try {
    // Unlike Lua's own count of instructions, this also stops a pattern that backtracks for ever.
    runInNewContext('run()', { run: () => lua.runSync(2) }, { timeout: SECONDS * 1000 });
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    const isLate = code === 'ERR_SCRIPT_EXECUTION_TIMEOUT';
    events.push(['error', isLate ? `it did not finish in ${SECONDS} s` : message]);
  }
  return events;
}
