// Real git receives a push, and its hooks ask this process what to say and whether to go on.
import { accessSync, constants, mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import type { Duplex } from 'node:stream';
import type { Update } from './ref-facts';

export type Stage = 'pre-receive' | 'update' | 'post-receive';

export interface HookResult {
  /** For the pusher. */
  text: string;
  passed: boolean;
}

// The question is the ref changes, a line each, and then the hook's name.
const EVERY_CHANGE = `while read -r line; do printf '%s\\n' "$line" >&3; done`;
const CHANGES: Record<Stage, string> = {
  'pre-receive': EVERY_CHANGE,
  update: `printf '%s %s %s\\n' "$2" "$3" "$1" >&3`,
  'post-receive': EVERY_CHANGE,
};
// The answer is lines to show, each behind `>`, and then an exit status.
const ANSWER = `while IFS= read -r line <&3; do
  case $line in '>'*) printf '%s\\n' "\${line#?}" >&2 ;; *) exit "$line" ;; esac
done
exit 1`;

/** Each hook costs a process, and pre-receive has nothing to do but run Lua. */
export const gitHooksIn = (root: string, withPreReceive: boolean): string =>
  join(root, withPreReceive ? 'all-hooks' : 'hooks');

export function installGitHooks(root: string): void {
  install(root, gitHooksIn(root, true), ['pre-receive', 'update', 'post-receive']);
  install(root, gitHooksIn(root, false), ['update', 'post-receive']);
}

function install(root: string, folder: string, stages: Stage[]): void {
  mkdirSync(folder);
  for (const stage of stages) {
    const path = join(folder, stage);
    writeFileSync(path, `#!/bin/sh\n${CHANGES[stage]}\necho ${stage} >&3\n${ANSWER}\n`, {
      mode: 0o700,
    });
    try {
      accessSync(path, constants.X_OK);
    } catch {
      // git would skip the hook, and so accept every push.
      throw new Error(
        `Programs cannot run from ${root}. Set TMPDIR to a folder that is not mounted noexec.`,
      );
    }
  }
}

export function answerGitHooks(
  channel: Duplex,
  answer: (stage: Stage, updates: Update[]) => Promise<HookResult>,
): void {
  async function serve(): Promise<void> {
    const updates: Update[] = [];
    for await (const line of createInterface({ input: channel })) {
      const [from = '', to, ref = ''] = line.split(' ');
      if (to) {
        updates.push({ ref, from, to });
        continue;
      }
      const { text, passed } = await answer(line as Stage, updates.splice(0));
      channel.write(`${text.replace(/([^\n]*)\n|([^\n]+)$/g, '>$1$2\n')}${passed ? 0 : 1}\n`);
    }
  }
  serve().catch(() => channel.destroy());
}
