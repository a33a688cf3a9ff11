// What a run has left on this machine.
import { readdirSync, readFileSync, readlinkSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';

/** The command lines of processes that work in `folder`, or name it. Those that are ending get time to. */
export async function processesIn(folder) {
  for (let tries = 100; ; tries--) {
    const found = readdirSync('/proc').flatMap((pid) => {
      try {
        const command = readFileSync(`/proc/${Number(pid)}/cmdline`, 'utf8');
        const isIn = (command + readlinkSync(`/proc/${pid}/cwd`)).includes(folder);
        return isIn ? [command.replaceAll('\0', ' ')] : [];
      } catch {
        return [];
      }
    });
    if (found.length === 0 || tries === 0) return found;
    await sleep(100);
  }
}

/** A project's stray processes, temporary files and journals. */
export const leftoversOf = async (project) => [
  ...(await processesIn(project.folder)),
  ...project.list('tmp'),
  ...project.list('state/gitano-acl'),
];
