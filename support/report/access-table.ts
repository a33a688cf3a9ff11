// Real people's access, for the policy page. It comes from the command that prints the same table.
import { dirname, join } from 'node:path';
import { complete, start } from '../../lib/system/child';
import { readSettings } from '../run/settings';
import type { Target } from '../run/target';

const CLI = join(dirname(require.resolve('gitano-acl/package.json')), 'bin', 'gitano-acl.cjs');
const TIME_LIMIT_MS = 120_000;
/** More would make the page slow to open. */
const MOST_LETTERS = 300_000;

/** Markdown, if a sandbox ran a checkout that has people of its own. */
export async function accessTable([target]: Target[]): Promise<string | undefined> {
  const { ruleset, accessTable: isWanted } = readSettings();
  if (!ruleset || !isWanted || !target?.sandbox?.residents('user').size) return undefined;
  const command = ['--', CLI, 'access', '--markdown', '--ruleset', ruleset];
  const signal = AbortSignal.timeout(TIME_LIMIT_MS);
  const { status, stdout } = await complete(start(process.execPath, command, { signal }));
  if (status !== 0)
    return 'The table could not be made. Run `gitano-acl access` to see it, or why not.';
  if (stdout.length <= MOST_LETTERS) return stdout;
  const beginning = stdout.slice(0, stdout.lastIndexOf('\n', MOST_LETTERS));
  return `**This is only the beginning.** Run \`gitano-acl access\` for all of it.\n\n${beginning}`;
}
