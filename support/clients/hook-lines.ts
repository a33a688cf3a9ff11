// The sandbox marks every line that comes from a Lua hook: `[gitano] hook log: text`.
export type HookLine = 'run' | 'log' | 'post' | 'refusal' | 'error';

const LINE = /^(?:remote: )?\[.*?\] hook (run|log|post|refusal|error):(.*)\n?/gm;

/** The text of the lines of these kinds, in what a push got back. */
export function hookLines(said: string, ...kinds: HookLine[]): string[] {
  return [...said.matchAll(LINE)]
    .filter(([, kind]) => kinds.includes(kind as HookLine))
    .map(([, , text = '']) => text.trim());
}

/** What git and the server said for themselves. */
export const withoutHookLines = (said: string): string => said.replace(LINE, '');
