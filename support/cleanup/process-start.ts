import { existsSync, readFileSync } from 'node:fs';
import { outputOf } from '../../lib/system/child';

/** When a process started, or undefined if it has ended. */
export function startOf(pid: number): string | undefined {
  try {
    if (existsSync('/proc/self/stat')) {
      const fields = readFileSync(`/proc/${pid}/stat`, 'utf8')
        .replace(/^.*\) /s, '')
        .split(' ');
      return fields[0] === 'Z' ? undefined : fields[19];
    }
    const env = { PATH: process.env.PATH, TZ: 'UTC' };
    return outputOf('ps', ['-o', 'lstart=', '-p', String(pid)], env).trim();
  } catch {
    return undefined;
  }
}
