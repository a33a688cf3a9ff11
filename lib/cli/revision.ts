// One side of a comparison: a folder, or a git revision of one.
import { existsSync, mkdtempSync, statSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { removeFolder } from '../system/folders';
import { complete, start } from '../system/child';
import { kindOfCheckout } from '../old/checkout-kind';
import { openCheckout, type Checkout } from '../old/checkout';

export const isFolder = (path: string): boolean => existsSync(path) && statSync(path).isDirectory();

/** A revision is one of the repository that holds the checkout `near`, and has its checkout in the same place. */
export async function checkoutAt(revision: string, near: string): Promise<Checkout> {
  const scratch = mkdtempSync(join(tmpdir(), 'gitano-acl-diff-'));
  const remove = (): void => removeFolder(scratch);
  async function git(cwd: string, args: string[], env = {}): Promise<string> {
    const { signal } = new AbortController();
    const child = start('git', args, { cwd, signal, env: { ...process.env, ...env } });
    const { status, stdout, stderr } = await complete(child);
    if (status === 0) return stdout.replace(/\n$/, '');
    throw new Error(
      `${revision} is neither a folder nor a git revision in ${resolve(near)}. ${stderr}`.trim(),
    );
  }
  process.on('exit', remove);
  try {
    const [top = '', prefix = ''] = (
      await git(near, ['rev-parse', '--show-toplevel', '--show-prefix'])
    ).split('\n');
    const id = await git(near, ['rev-parse', '--verify', '--quiet', '--end-of-options', revision]);
    // An index of our own leaves the user's alone.
    const env = { GIT_INDEX_FILE: join(scratch, 'index') };
    const files = join(scratch, 'files');
    await git(top, ['-c', 'core.splitIndex=false', 'read-tree', '--no-sparse-checkout', id], env);
    await git(top, ['checkout-index', '--all', `--prefix=${files}/`], env);
    const folder = [join(files, prefix), files].find(kindOfCheckout);
    if (folder) return openCheckout(folder);
    throw new Error(
      `At ${revision}, ${prefix || 'the repository'} holds no admin checkout. Name its folder with --ruleset.`,
    );
  } finally {
    process.off('exit', remove);
    remove();
  }
}
